#include "engine/surveying/links/pair_checks.hpp"

#include <algorithm>
#include <limits>

#include "engine/pipeline/stages/explain.hpp"
#include "engine/refine/icp.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::surveying {

Search search_pair(const Stations& stations, Ends ends, const MotionModel& model,
                   candidates::Effort effort, const RunControl& control) {
  const Station& source = *stations[ends.first];
  const Station& target = *stations[ends.second];
  const auto scans = std::make_shared<const pipeline::Scans>(pipeline::Scans{
      .inputs = {source.prepared.cloud, target.prepared.cloud, target.voxel()},
      .downsampled = {source.prepared, target.prepared},
      .surfaces = std::make_shared<const surface::SurfacePair>(surfaces_at(stations, ends)),
      .source_features = source.features,
      .target_features = target.features});
  const double seconds =
      effort == candidates::Effort::full ? std::numeric_limits<double>::infinity() : 0.0;
  const auto proposal = pipeline::propose({scans, model}, {.seconds = seconds}, control);
  const candidates::Hypotheses& hypotheses = proposal->hypotheses;
  if (hypotheses.empty()) {
    return {.assessment = {.reason = "No pose brings these scans together.", .probability = 0.0},
            .effort = effort};
  }
  const Assessment assessment = verify::assessed(hypotheses.best(), hypotheses.ranked(),
                                                 {.search_is_complete = proposal->rivals_sought});
  const std::optional<assess::Cause> cause =
      assessment.verdict == Verdict::none ? std::nullopt : pipeline::slight_scale(*proposal);
  Search search{.candidates = hypotheses.ranked(),
                .assessment = assess::with_cause(assessment, cause),
                .is_complete = proposal->rivals_sought,
                .is_faulty = cause.has_value(),
                .needs_colour_edges = &hypotheses.surfaces() != scans->surfaces.get(),
                .effort = effort};
  if (!cause && !search.is_complete && hypotheses.probability() >= verify::clear_probability) {
    search.assessment.reason = "A first look found this pose, and did not rule out others.";
  }
  return search;
}

namespace {

RoughCheck one_way_check(const Station& moved, const Pose& pose, const Station& other) {
  const auto sample = moved.surface.sample(200);
  const double share = 1.0 / static_cast<double>(sample.size());
  RoughCheck shares;
  for (const surface::OrientedPoint& point : sample) {
    const verify::ClassifiedPoint placed = verify::classified(point, pose, other.surface, 1.0);
    shares.near += placed.meeting.found && placed.meeting.cosine > 0.7 ? share : 0.0;
    if (placed.fit == PointFit::violation) {
      shares.violations += share;
    } else if (placed.fit == PointFit::coinciding &&
               is_seen_from_one_side(placed.meeting, moved, pose, other)) {
      shares.overlap += share;
    }
  }
  return shares;
}

RoughCheck rough_check_of(const Stations& stations, const Prediction& prediction) {
  const Station& source = *stations[prediction.ends.first];
  const Station& target = *stations[prediction.ends.second];
  const RoughCheck there = one_way_check(source, prediction.pose, target);
  const RoughCheck back = one_way_check(target, prediction.pose.inverse(), source);
  return {std::max(there.overlap, back.overlap), std::max(there.violations, back.violations),
          std::max(there.near, back.near)};
}

/// ICP on the points that both scans may have seen, with a maximum distance that starts at `reach`.
Pose refined_on_overlap(const surface::SurfacePair& surfaces, Pose pose, const MotionModel& model,
                        double reach) {
  const bool has_signs = surfaces.has_signed_normals();
  std::vector<surface::OrientedPoint> shared;
  for (const surface::OrientedPoint& point : surfaces.source.sample(3000)) {
    const surface::Meeting meeting = surfaces.target.surface.meet(point, pose, reach + 0.5);
    if (meeting.found && !(has_signs && meeting.is_opposed)) {
      shared.push_back(point);
    }
    if (shared.size() == 600) {
      break;
    }
  }
  for (; reach >= 2.0; reach *= 0.5) {
    pose = refine::refine_pose(shared, surfaces.target.surface, pose,
                               {.model = model,
                                .reach = reach,
                                .most_iterations = reach > 2.0 ? 4 : 10,
                                .damping = 1e-3,
                                .least_width = reach > 2.0 ? 0.25 * reach : 0.05,
                                .has_signed_normals = has_signs});
  }
  return pose;
}

Check check_of(const Stations& stations, const Prediction& prediction, const MotionModel& model) {
  const surface::SurfacePair surfaces = surfaces_at(stations, prediction.ends);
  const auto verified_at = [&](const Pose& pose, double tolerance) {
    const verify::Verification made = verify::verified(surfaces, pose, {model, tolerance, 1000});
    return Check{pose, made.evidence, made.counts};
  };
  // Fragments that were fused from many frames are bent, so a prediction can be well off.
  std::optional<Check> best;
  for (const double reach : {2.0, 8.0}) {
    const Pose pose = refined_on_overlap(surfaces, prediction.pose, model, reach);
    const double moved = surfaces.distance_between(pose, prediction.pose);
    if (moved < 3.0 * surfaces.same_pose_distance()) {
      Check check = verified_at(pose, verify::tolerance_under(surfaces, pose));
      check.overlaps = check.evidence.coinciding > 0.5 * least_overlap;
      if (check.overlaps && (!best || check.evidence.score > best->evidence.score)) {
        best = check;
      }
    }
    if (best && best->evidence.agreement > 0.75) {
      break;
    }
  }
  if (best) {
    return *best;
  }
  // With nothing to refine it on, only what its own error cannot explain counts against it.
  Check apart = verified_at(prediction.pose, 1.5);
  for (verify::Counts& counts : apart.counts) {
    counts = {.points = counts.points,
              .tested = counts.tested,
              .violations = counts.violations,
              .tested_details = counts.tested_details,
              .detail_violations = counts.detail_violations};
  }
  return apart;
}

}  // namespace

std::vector<Prediction> PairChecks::near_pairs(std::span<const std::size_t> side,
                                               std::span<const std::size_t> other_side,
                                               std::span<const Pose> poses,
                                               std::size_t most) const {
  std::vector<std::pair<double, Ends>> near;
  for (const std::size_t one : side) {
    const Vector3 centre = poses[one](stations_[one]->centre());
    for (const std::size_t other : other_side) {
      const double apart = (poses[other](stations_[other]->centre()) - centre).norm();
      if (one != other && stations_[one]->can_meet(*stations_[other]) &&
          apart < stations_[one]->reach + stations_[other]->reach) {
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

template <typename Result, typename Compute>
std::vector<Result> PairChecks::cached(std::span<const Prediction> predictions,
                                       Cache<Result>& cache, Compute compute) {
  control_.throw_if_cancelled();
  std::vector<Result> all(predictions.size());
  std::vector<std::size_t> unknown;
  for (std::size_t at = 0; at < predictions.size(); ++at) {
    const Prediction& prediction = predictions[at];
    const surface::SurfacePair surfaces = surfaces_at(stations_, prediction.ends);
    const auto [first, last] = cache.equal_range(prediction.ends);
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
    all[unknown[at]] = compute(predictions[unknown[at]]);
  });
  for (const std::size_t at : unknown) {
    cache.emplace(predictions[at].ends, std::pair(predictions[at].pose, all[at]));
  }
  return all;
}

std::vector<RoughCheck> PairChecks::rough_checks(std::span<const Prediction> predictions) {
  return cached(predictions, rough_checks_,
                [this](const Prediction& one) { return rough_check_of(stations_, one); });
}

std::vector<Check> PairChecks::checks(std::span<const Prediction> predictions) {
  return cached(predictions, checks_,
                [this](const Prediction& one) { return check_of(stations_, one, model_); });
}

}  // namespace certalign::surveying
