#include "engine/surveying/links/witnesses.hpp"

#include <algorithm>
#include <numeric>

#include "engine/refine/icp.hpp"
#include "engine/run/blocks.hpp"
#include "engine/verify/evidence.hpp"
#include "engine/verify/point_fit.hpp"

namespace certalign::surveying {
namespace {

Glimpse glimpse_one_way(const Station& moved, const Pose& pose, const Station& other) {
  const auto sample = moved.surface.sample(200);
  const double share = 1.0 / static_cast<double>(sample.size());
  Glimpse glimpse;
  for (const surface::OrientedPoint& point : sample) {
    const verify::ClassifiedPoint placed = verify::classified(point, pose, other.surface, 1.0);
    if (placed.fit == PointFit::violation) {
      glimpse.seen_through += share;
    } else if (placed.fit == PointFit::coinciding &&
               is_seen_from_one_side(placed.meeting, moved, pose, other)) {
      glimpse.overlap += share;
    }
  }
  return glimpse;
}

Glimpse glimpse_at(const Stations& stations, const Prediction& prediction) {
  const Station& source = *stations[prediction.ends.first];
  const Station& target = *stations[prediction.ends.second];
  const Glimpse there = glimpse_one_way(source, prediction.pose, target);
  const Glimpse back = glimpse_one_way(target, prediction.pose.inverse(), source);
  return {std::max(there.overlap, back.overlap), std::max(there.seen_through, back.seen_through)};
}

Pose settled_face_to_face(const Stations& stations, const Prediction& prediction,
                          const MotionModel& model) {
  const Station& source = *stations[prediction.ends.first];
  const Station& target = *stations[prediction.ends.second];
  std::vector<surface::OrientedPoint> shared;
  for (const surface::OrientedPoint& point : source.surface.sample(4000)) {
    const surface::Meeting meeting = target.surface.surface.meet(point, prediction.pose, 2.5);
    if (meeting.found && is_seen_from_one_side(meeting, source, prediction.pose, target)) {
      shared.push_back(point);
    }
    if (shared.size() == 800) {
      break;
    }
  }
  return refine::refine_pose(shared, target.surface.surface, prediction.pose,
                             {.model = model, .most_iterations = 10, .damping = 1e-3});
}

Check check_of(const Stations& stations, const Prediction& prediction, const MotionModel& model) {
  const surface::SurfacePair surfaces = surfaces_at(stations, prediction.ends);
  Check check{.pose = prediction.pose};
  bool overlaps = false;
  if (glimpse_at(stations, prediction).overlap >= least_overlap) {
    const Pose pose = settled_face_to_face(stations, prediction, model);
    overlaps = surfaces.distance_between(pose, prediction.pose) < surfaces.same_pose_distance();
    check.pose = overlaps ? pose : prediction.pose;
  }
  // With nothing to settle on, the prediction's own error must not count against it.
  check.evidence =
      verify::verified(surfaces, check.pose,
                       {model, overlaps ? verify::tolerance_under(surfaces, check.pose) : 0.7})
          .evidence;
  check.evidence.constraint_strength *= overlaps ? 1.0 : 0.0;
  if (overlaps) {
    check.is_link = check.evidence.constraint_strength > 0.004 && check.evidence.agreement > 0.4;
  }
  return check;
}

}  // namespace

std::vector<Prediction> Witnesses::near_pairs(std::span<const std::size_t> side,
                                              std::span<const std::size_t> other_side,
                                              std::span<const Pose> poses, std::size_t most) const {
  std::vector<std::pair<double, Ends>> near;
  for (const std::size_t one : side) {
    const Vector3 centre = poses[one](stations_[one]->centre());
    for (const std::size_t other : other_side) {
      const double apart = (poses[other](stations_[other]->centre()) - centre).norm();
      if (one != other && apart < stations_[one]->reach + stations_[other]->reach) {
        near.emplace_back(apart, std::minmax(one, other));
      }
    }
  }
  const auto nearest = std::span(near).first(std::min(most, near.size()));
  std::ranges::partial_sort(near, near.begin() + std::ssize(nearest));
  std::vector<Prediction> predictions;
  for (const auto& [apart, ends] : nearest) {
    predictions.push_back({ends, poses[ends.second].inverse() * poses[ends.first]});
  }
  return predictions;
}

template <typename Answer, typename Ask>
std::vector<Answer> Witnesses::answers(std::span<const Prediction> predictions,
                                       Memory<Answer>& memory, Ask ask) {
  control_.throw_if_cancelled();
  std::vector<Answer> all(predictions.size());
  std::vector<std::size_t> unknown;
  for (std::size_t at = 0; at < predictions.size(); ++at) {
    const Prediction& prediction = predictions[at];
    const surface::SurfacePair surfaces = surfaces_at(stations_, prediction.ends);
    const auto [first, last] = memory.equal_range(prediction.ends);
    const auto known = std::find_if(first, last, [&](const auto& entry) {
      return surfaces.distance_between(entry.second.first, prediction.pose) < 0.5;
    });
    if (known == last) {
      unknown.push_back(at);
    } else {
      all[at] = known->second.second;
    }
  }
  for_each_block(unknown.size(), 1, control_, [&](std::size_t at, std::size_t /*end*/) {
    all[unknown[at]] = ask(predictions[unknown[at]]);
  });
  for (const std::size_t at : unknown) {
    memory.emplace(predictions[at].ends, std::pair(predictions[at].pose, all[at]));
  }
  return all;
}

std::vector<Glimpse> Witnesses::glimpses(std::span<const Prediction> predictions) {
  return answers(predictions, glimpses_,
                 [this](const Prediction& one) { return glimpse_at(stations_, one); });
}

std::vector<Check> Witnesses::checks(std::span<const Prediction> predictions) {
  return answers(predictions, checks_,
                 [this](const Prediction& one) { return check_of(stations_, one, model_); });
}

Testimony Witnesses::hear(std::span<const std::size_t> side,
                          std::span<const std::size_t> other_side, std::span<const Pose> poses,
                          double intolerable) {
  constexpr std::size_t batch = 6;
  constexpr std::size_t most_checked = 6;
  const std::vector<Prediction> near = near_pairs(side, other_side, poses, 4 * batch);
  Testimony testimony;
  Evidence& pooled = testimony.pooled;
  std::vector<std::pair<double, std::size_t>> involved;
  for (std::size_t first = 0; first < near.size(); first += batch) {
    std::size_t at = first;
    for (const Glimpse& glimpse :
         glimpses(std::span(near).subspan(first, std::min(batch, near.size() - first)))) {
      if (glimpse.seen_through > intolerable + 0.04) {
        pooled.violations = glimpse.seen_through;
        return testimony;
      }
      if (glimpse.overlap >= least_overlap || glimpse.seen_through > 0.0) {
        involved.emplace_back(glimpse.overlap + 20.0 * glimpse.seen_through, at);
      }
      ++at;
    }
  }
  std::ranges::sort(involved, std::greater());
  std::vector<Prediction> asked;
  for (const auto& [weight, at] :
       std::span(involved).first(std::min(most_checked, involved.size()))) {
    asked.push_back(near[at]);
  }
  const std::vector<Check> answered = checks(asked);
  double for_it = 0.0;
  double in_all = 0.0;
  for (std::size_t at = 0; at < asked.size(); ++at) {
    const Evidence& evidence = answered[at].evidence;
    pooled.violations = std::max(pooled.violations, evidence.violations);
    if (evidence.constraint_strength > 0.0 && evidence.agreement > 0.0) {
      // The judge's score is what coincides, times its share of all that speaks for or against.
      for_it += evidence.score / evidence.agreement;
      in_all += evidence.score / (evidence.agreement * evidence.agreement);
      pooled.constraint_strength =
          std::max(pooled.constraint_strength, evidence.constraint_strength);
      pooled.coinciding = std::max(pooled.coinciding, evidence.coinciding);
      pooled.tolerance = std::max(pooled.tolerance, evidence.tolerance);
    }
    if (answered[at].is_link) {
      testimony.links.push_back(asked[at].ends);
    }
  }
  pooled.agreement = in_all > 0.0 ? for_it / in_all : 0.0;
  pooled.score = for_it * pooled.agreement;
  return testimony;
}

}  // namespace certalign::surveying
