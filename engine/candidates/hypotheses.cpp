#include "engine/candidates/hypotheses.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "engine/candidates/pose_family.hpp"
#include "engine/candidates/random_starts.hpp"
#include "engine/refine/icp.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/scans/surface_pair.hpp"
#include "engine/verify/evidence.hpp"
#include "engine/verify/model.hpp"

namespace certalign::candidates {
namespace {

/// Halfway between opposite walls, however much of each was seen.
Vector3 middle_along(const Matrix3& axes, const std::vector<Vector3>& points) {
  Vector3 middle = points.front();
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> heights;
    for (const Vector3& point : points) {
      heights.push_back(axes.col(axis).dot(point - points.front()));
    }
    middle += 0.5 * (quantile(heights, 0.01) + quantile(heights, 0.99)) * axes.col(axis);
  }
  return middle;
}

/// How many of a few points of the smaller scan lie near a like surface of the larger.
double nearness_under(const Pose& forward, const surface::SurfacePair& surfaces) {
  return static_cast<double>(std::ranges::count_if(
      surfaces.smaller().sample(120), [&](const surface::OrientedPoint& point) {
        const surface::Meeting meeting = surfaces.larger().surface.meet(point, forward, 2.0);
        return meeting.found && meeting.cosine > 0.8;
      }));
}

/// A pose, turned by each quarter about the three main axes of the surfaces that coincide under it,
/// wherever that leaves the scans about as near each other. Rooms, galleries and machined parts
/// often fit one of these as well, and the votes may have found only one.
std::vector<Pose> twins_of(const Pose& pose, const surface::SurfacePair& surfaces) {
  const Pose forward = surfaces.turned(pose);
  std::vector<Vector3> whole;
  std::vector<Vector3> shared;
  Matrix3 facing = Matrix3::Zero();
  for (const surface::OrientedPoint& point : surfaces.smaller().sample(1000)) {
    const auto [fit, meeting, normal] =
        verify::classified(point, forward, surfaces.larger(), verify::usual_tolerance);
    whole.push_back(meeting.point);
    if (fit == PointFit::coinciding) {
      shared.push_back(meeting.point);
      facing += meeting.normal * meeting.normal.transpose();
    }
  }
  if (shared.size() < 20) {
    return {};
  }
  const Matrix3 axes =
      Eigen::SelfAdjointEigenSolver<Matrix3>().computeDirect(facing).eigenvectors();
  const double least = 0.6 * nearness_under(forward, surfaces);
  std::vector<Pose> twins;
  // A floor that a lidar draws as lone rings never coincides, yet it shows where the middle is.
  for (const Vector3& middle : {middle_along(axes, shared), middle_along(axes, whole)}) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const double quarters : {1.0, 2.0, 3.0}) {
        Pose turn{.rotation =
                      rotation_from_vector(0.5 * std::numbers::pi * quarters * axes.col(axis))};
        turn.translation = middle - turn(middle);
        if (nearness_under(turn * forward, surfaces) >= least) {
          twins.push_back(surfaces.turned(turn * forward));
        }
      }
    }
  }
  return twins;
}

constexpr std::size_t most_candidates = 8;

/// ICP with a free scale can shrink one scan into a corner of the other.
bool keeps_its_size(const Pose& pose, const surface::SurfacePair& surfaces) {
  return std::abs(std::log(pose.scale * surfaces.source.voxel() / surfaces.target.voxel())) <
         std::log(1.6);
}

double score_of(const Candidate& candidate) { return candidate.evidence.score; }

/// Without its lead, which depends on the others.
double own_log_odds(const Candidate& candidate) {
  Evidence evidence = candidate.evidence;
  evidence.lead = 1.0;
  return verify::log_odds_of(evidence);
}

/// Adds the best by `merit` to those kept, until there are `most`. It leaves out any that repeat
/// one.
void keep_best(std::vector<Candidate>& kept, std::span<const Candidate> offered,
               double (*merit)(const Candidate&), std::size_t most, const Hypotheses& hypotheses) {
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t at = 0; at < offered.size(); ++at) {
    if (offered[at].evidence.score > 0.0) {
      order.emplace_back(-merit(offered[at]), at);
    }
  }
  std::ranges::sort(order);
  for (const auto& [demerit, at] : order) {
    const Candidate& candidate = offered[at];
    if (kept.size() < most && std::ranges::none_of(kept, [&](const Candidate& better) {
          return hypotheses.are_alike(better.pose, candidate.pose);
        })) {
      kept.push_back(candidate);
    }
  }
}

/// The highest scores stay in the list, because the others' leads are measured against them.
std::vector<Candidate> shortlist(std::span<const Candidate> all, const Hypotheses& hypotheses) {
  // The model tells poses apart. Among near copies of one pose, the score finds the closest fit.
  std::vector<Candidate> distinct;
  keep_best(distinct, all, score_of, all.size(), hypotheses);
  std::vector<Candidate> kept;
  keep_best(kept, distinct, own_log_odds, most_candidates - 2, hypotheses);
  keep_best(kept, distinct, score_of, most_candidates, hypotheses);
  verify::rank(kept);
  return kept;
}

template <typename Work>
void for_each_candidate(std::vector<Candidate>& candidates, const RunControl& control, Work work) {
  for_each_block(candidates.size(), 1, control.silent(),
                 [&](std::size_t at, std::size_t /*end*/) { work(candidates[at]); });
}

}  // namespace

Pose locally_refined(const Pose& pose, const surface::SurfacePair& surfaces,
                     const MotionModel& model, const RunControl& control) {
  return surfaces.turned(refine::refine_pose(surfaces.smaller().sample(1200),
                                             surfaces.larger().surface, surfaces.turned(pose),
                                             {.model = model,
                                              .most_iterations = 15,
                                              .damping = 3e-4,
                                              .has_signed_normals = surfaces.has_signed_normals()},
                                             control.silent()));
}

Pose coarsely_refined(const Pose& pose, const surface::SurfacePair& surfaces,
                      const MotionModel& model) {
  Pose forward = surfaces.turned(pose);
  for (const double reach : {16.0, 8.0, 4.0}) {
    forward = refine::refine_pose(
        surfaces.smaller().sample(1200), surfaces.larger().surface, forward,
        {.model = model, .reach = reach, .damping = 3e-4, .least_width = 0.25 * reach});
  }
  return surfaces.turned(forward);
}

double Hypotheses::probability() const {
  return empty() ? 0.0 : verify::assessed(best(), ranked_).probability.value_or(0.0);
}

Candidate Hypotheses::verified(Candidate candidate) const {
  candidate.evidence = keeps_its_size(candidate.pose, *surfaces_)
                           ? verify::verified(*surfaces_, candidate.pose, options_).evidence
                           : Evidence{.tolerance = options_.tolerance};
  return candidate;
}

std::vector<Candidate> Hypotheses::ranked_with(const Candidate& candidate) const {
  std::vector<Candidate> all{candidate};
  std::ranges::copy_if(ranked_, std::back_inserter(all), [&](const Candidate& other) {
    return !are_alike(other.pose, candidate.pose);
  });
  verify::rank(all);
  return all;
}

void Hypotheses::add_as_they_are(std::vector<Candidate> added, const RunControl& control) {
  Hypotheses next = *this;
  if (empty() && !added.empty()) {
    next.options_.tolerance = verify::tolerance_under(*surfaces_, added.front().pose);
  }
  const auto verify_one = [&next](Candidate& one) { one = next.verified(one); };
  for_each_candidate(added, control, verify_one);
  added.insert(added.begin(), ranked_.begin(), ranked_.end());
  next.ranked_ = shortlist(added, *this);
  // The best shows how noisy the scans are, and all are then verified at that noise.
  if (!next.empty() &&
      std::abs(next.best().evidence.surface_noise / next.options_.tolerance - 1.0) > 0.1) {
    next.options_.tolerance = next.best().evidence.surface_noise;
    for_each_candidate(next.ranked_, control, verify_one);
    next.ranked_ = shortlist(next.ranked_, *this);
  }
  *this = std::move(next);
  control.report(CandidatesEvent{ranked_});
}

void Hypotheses::add(std::span<const Candidate> added, const RunControl& control) {
  std::vector<Candidate> allowed;
  for (const Candidate& one : added) {
    if (const std::optional<Pose> pose = nearest_allowed(one.pose, *surfaces_, options_.model)) {
      allowed.push_back({*pose, one.from, one.method});
    }
  }
  for_each_candidate(allowed, control, [&](Candidate& one) {
    one.pose = locally_refined(one.pose, *surfaces_, options_.model, control);
  });
  std::erase_if(allowed, [this](const Candidate& one) {
    return std::ranges::any_of(ranked_, [&](const Candidate& known) {
      return surfaces_->distance_between(known.pose, one.pose) < 0.1;
    });
  });
  add_as_they_are(std::move(allowed), control);
}

void Hypotheses::add_best_of(std::span<const Pose> poses, const std::string& method, Effort effort,
                             const surface::NearestGrid& grid, const RunControl& control) {
  const surface::SurfacePair& surfaces = *surfaces_;
  const MotionModel& model = options_.model;
  const bool is_quick = effort == Effort::quick;
  std::vector<Candidate> rough;
  for (const Pose& pose : poses) {
    if (rough.size() == (is_quick ? 32U : 160U)) {
      break;
    }
    if (const std::optional<Pose> allowed = nearest_allowed(pose, surfaces, model)) {
      rough.push_back({.pose = *allowed, .from = PoseOrigin::surfaces, .method = method});
    }
  }
  for_each_candidate(rough, control, [&](Candidate& one) {
    if (control.should_stop()) {
      return;
    }
    one.pose = surfaces.turned(refine::roughly_refined(surfaces.smaller().sample(300), grid,
                                                       surfaces.turned(one.pose), model, 8, 2.0));
    const bool is_known = std::ranges::any_of(ranked_, [&](const Candidate& known) {
      return surfaces.distance_between(known.pose, one.pose) < 0.5 * surfaces.same_pose_distance();
    });
    if (!is_known && keeps_its_size(one.pose, surfaces)) {
      one.evidence =
          verify::verified(surfaces, one.pose, {model, verify::widest_tolerance, 250}).evidence;
    }
  });
  // The model finds small, clean overlaps. The score is the steadier while a pose is still rough.
  std::vector<Candidate> promising;
  keep_best(promising, rough, own_log_odds, is_quick ? 2 : 7, *this);
  keep_best(promising, rough, score_of, is_quick ? 4 : 12, *this);
  add(promising, control);
}

void Hypotheses::add_votes(Effort effort, const RunControl& control) {
  const surface::ScanSurface& smaller = surfaces_->smaller();
  const surface::ScanSurface& larger = surfaces_->larger();
  const std::vector<VotedPose> there = voted_poses(smaller, larger, effort, control.silent());
  // A much larger model would be sampled too thinly to meet the smaller scan.
  const std::vector<VotedPose> back =
      effort != Effort::quick && larger.points.size() < 8 * smaller.points.size()
          ? voted_poses(larger, smaller, effort, control.silent())
          : std::vector<VotedPose>();
  std::vector<Pose> poses;
  for (std::size_t place = 0; place < std::max(there.size(), back.size()); ++place) {
    if (place < there.size()) {
      poses.push_back(surfaces_->turned(there[place].pose));
    }
    if (place < back.size()) {
      poses.push_back(surfaces_->turned(back[place].pose.inverse()));
    }
  }
  if (!grid_) {
    grid_ = std::make_shared<const surface::NearestGrid>(larger.surface, false);
  }
  add_best_of(poses, "voting", effort, *grid_, control);
}

void Hypotheses::add_random_starts(const RunControl& control) {
  // Lines of points have no other source of poses.
  const bool is_only_source = surfaces_->smaller().is_mostly_lines();
  const surface::NearestGrid grid(surfaces_->larger().surface, true);
  const std::vector<Pose> poses = poses_from_random_starts(
      *surfaces_, grid, options_.model, is_only_source ? 2500 : 250, control.silent());
  add_best_of(poses, "random start", is_only_source ? Effort::full : Effort::quick, grid, control);
}

void Hypotheses::add_twins(const RunControl& control) {
  std::vector<Candidate> twins;
  for (const Pose& twin : twins_of(best().pose, *surfaces_)) {
    twins.push_back({twin, PoseOrigin::surfaces, "twin"});
  }
  if (!twins.empty()) {
    add(twins, control);
  }
}

std::vector<Candidate> Hypotheses::slid_by(double distance) const {
  const Pose& start = best().pose;
  const Pose step = verify::verified(*surfaces_, start, options_).weakest_motion;
  std::vector<Candidate> slid;
  for (const Pose& little : {step, step.inverse()}) {
    Pose pose = start;
    for (int count = 0; count < 200; ++count) {
      pose = surfaces_->turned(little * surfaces_->turned(pose));
      if (surfaces_->distance_between(pose, start) > distance * surfaces_->same_pose_distance()) {
        slid.push_back({pose, PoseOrigin::surfaces, "slide"});
        break;
      }
    }
  }
  return slid;
}

void Hypotheses::add_slides(const RunControl& control) {
  if (empty() || best().evidence.constraint_strength > firm_constraint) {
    return;
  }
  // ICP stalls along a weak motion, so it starts again a little to each side.
  add(slid_by(0.5), control);
  // No ICP for the rivals: a scanner's own pattern would draw them back.
  add_as_they_are(slid_by(2.0), control);
}

}  // namespace certalign::candidates
