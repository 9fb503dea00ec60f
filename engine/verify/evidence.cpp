#include "engine/verify/evidence.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>

#include "engine/geometry/fitting/motion_equations.hpp"

namespace certalign::verify {
namespace {

/// Whether both points have their neighbours on the same side only.
bool is_shared_boundary(const Vector3& own_to_mean, const surface::Meeting& meeting) {
  const Vector3 inward = own_to_mean - own_to_mean.dot(meeting.normal) * meeting.normal;
  return inward.squaredNorm() > 0.25 &&
         inward.dot(meeting.nearest->to_mean.cast<double>()) > 0.3 * inward.squaredNorm();
}

void count_detail(Counts& counts, const ClassifiedPoint& point, bool is_opposed, double weight) {
  counts.details += weight;
  if (point.fit == PointFit::coinciding) {
    counts.coinciding_details += weight;
    counts.details_on_details += point.meeting.nearest->is_on_plane ? 0.0 : weight;
  } else if (point.fit == PointFit::violation) {
    counts.conflicting_details += weight;
    counts.detail_violations += weight;
    counts.deep_violations += point.meeting.found ? 0.0 : weight;
  } else if (point.is_over_surface() && (point.fit != PointFit::near_miss || !is_opposed)) {
    counts.conflicting_details += weight;
  }
}

void count_coinciding(Tally& tally, const surface::OrientedPoint& point,
                      const surface::Meeting& meeting, bool is_opposed, double tolerance,
                      double weight) {
  const double closeness = 1.0 - std::pow(meeting.height / tolerance, 2);
  const Matrix3 facing = weight * closeness * meeting.normal * meeting.normal.transpose();
  tally.counts.coinciding += weight;
  tally.counts.opposed += is_opposed ? weight : 0.0;
  tally.coinciding += facing;
  if (!point.is_on_plane && !meeting.nearest->is_on_plane && !is_opposed) {
    tally.details_on_details += facing;
  }
}

}  // namespace

Counts& Counts::operator+=(const Counts& other) {
  for (double Counts::* const count :
       {&Counts::points, &Counts::coinciding, &Counts::opposed, &Counts::shared_boundary,
        &Counts::near_misses, &Counts::same_side_near_misses, &Counts::tested, &Counts::violations,
        &Counts::details, &Counts::coinciding_details, &Counts::details_on_details,
        &Counts::conflicting_details, &Counts::tested_details, &Counts::detail_violations,
        &Counts::deep_violations}) {
    this->*count += other.*count;
  }
  return *this;
}

Tally tally_of(const surface::ScanSurface& moved, std::size_t sample_size, double weight,
               const Pose& pose, const surface::ScanSurface& other, double tolerance) {
  const bool has_signs = moved.sight && other.sight;
  Tally tally;
  Counts& counts = tally.counts;
  for (const surface::OrientedPoint& point : moved.sample(sample_size)) {
    const ClassifiedPoint result = classified(point, pose, other, tolerance);
    const auto& [fit, meeting, normal] = result;
    const bool is_opposed = has_signs && meeting.is_opposed;
    counts.points += weight;
    if (fit == PointFit::coinciding) {
      count_coinciding(tally, point, meeting, is_opposed, tolerance, weight);
      counts.shared_boundary +=
          is_shared_boundary(pose.rotation * point.to_mean.cast<double>(), meeting) ? weight : 0.0;
    } else if (fit == PointFit::near_miss) {
      counts.near_misses += weight;
      counts.same_side_near_misses += is_opposed ? 0.0 : weight;
      tally.near_misses += weight * meeting.normal * meeting.normal.transpose();
    } else if (fit == PointFit::violation) {
      const Vector3 facing = has_normal(point)
                                 ? normal
                                 : Vector3((meeting.point - other.sight->viewpoint()).normalized());
      counts.violations += weight;
      tally.violations += weight * facing * facing.transpose();
    }
    if (!point.is_on_plane) {
      count_detail(counts, result, is_opposed, weight);
    }
    if (result.coincides_within(1.0)) {
      tally.close.push_back(result);
    }
  }
  if (other.sight) {
    counts.tested = counts.points;
    counts.tested_details = counts.details;
  }
  return tally;
}

namespace {

/// A point in space that was seen to be empty says far more than one that merely lies near another
/// surface, where it may be the back of a thin wall.
constexpr double violation_weight = 6.0;

double size_of(const Matrix3& sum) { return std::cbrt(sum.determinant()); }

double tolerance_for(std::span<const ClassifiedPoint> close) {
  std::vector<double> heights;
  for (const ClassifiedPoint& point : close) {
    heights.push_back(std::abs(point.meeting.height));
  }
  // Below the range lies the error of downsampling, and above it everything coincides by chance.
  return std::clamp(4.0 * quantile(heights, 0.5), 0.25, widest_tolerance);
}

/// Sets the score, the agreement and the constraint of the detail. `back` is turned by `rotation`.
void add_directional_measures(Evidence& evidence, const surface::SurfacePair& surfaces,
                              const Tally& there, const Tally& back, const Matrix3& rotation) {
  const auto turned = [&](const Matrix3& sum) -> Matrix3 {
    return rotation * sum * rotation.transpose();
  };
  Matrix3 coinciding = there.coinciding + turned(back.coinciding);
  Matrix3 details = there.details_on_details + turned(back.details_on_details);
  const double total = coinciding.trace();
  if (!(total > 0.0)) {
    return;
  }
  // Where nothing faces some direction, the count still ranks the poses.
  coinciding.diagonal().array() += 0.01 * total;
  if (const std::optional<surface::ScanPlane>& plane = surfaces.larger().plane) {
    coinciding += 0.5 * total * plane->normal * plane->normal.transpose();
    details += total * plane->normal * plane->normal.transpose();
  }
  // The back of a whole model lies close behind a scan of its front, so the lesser side counts.
  const Matrix3 near_misses = there.counts.near_misses < back.counts.near_misses
                                  ? there.near_misses
                                  : turned(back.near_misses);
  // With no viewpoint, near misses have to stand in for free-space violations.
  const double near_miss_weight = surfaces.source.sight || surfaces.target.sight ? 1.0 : 3.0;
  const Matrix3 contradicting = near_miss_weight * near_misses +
                                violation_weight * (there.violations + turned(back.violations));
  // The cleaner the scans, the less noise can excuse.
  const double strictness = usual_tolerance / evidence.tolerance;
  evidence.agreement = size_of(coinciding) / size_of(coinciding + strictness * contradicting);
  evidence.score = size_of(coinciding) * evidence.agreement;
  evidence.detail_constraint = std::max(
      0.0, Eigen::SelfAdjointEigenSolver<Matrix3>().computeDirect(details).eigenvalues()[0]);
}

void add_weakest_motion(Verification& made, std::span<const ClassifiedPoint> close,
                        const std::optional<surface::ScanPlane>& plane, const MotionModel& model) {
  std::vector<Constraint> constraints;
  std::vector<std::pair<Vector3, Vector3>> normals;
  const auto add = [&](const Vector3& point, const Vector3& one, const Vector3& other) {
    normals.emplace_back(one, one.dot(other) < 0.0 ? Vector3(-other) : other);
    constraints.push_back({point, (one + normals.back().second).normalized()});
  };
  for (const ClassifiedPoint& point : close) {
    if (point.coincides_within(usual_tolerance)) {
      const surface::Meeting& meeting = point.meeting;
      add(meeting.point, meeting.normal, point.normal.isZero(0.0) ? meeting.normal : point.normal);
      if (plane) {
        add(meeting.point, plane->normal, plane->normal);
      }
    }
  }
  if (constraints.size() < 10) {
    return;
  }
  made.weakest_motion = MotionEquations(constraints, model).weakest_motion();
  double resisted = 0.0;
  double moved = 0.0;
  for (std::size_t at = 0; at < constraints.size(); ++at) {
    const Vector3 shift = made.weakest_motion(constraints[at].point) - constraints[at].point;
    // Noise tilts each scan's normals on its own, so it cancels in their product.
    resisted += shift.dot(normals[at].first) * shift.dot(normals[at].second);
    moved += shift.squaredNorm();
  }
  made.evidence.constraint_strength = moved > 0.0 ? std::max(0.0, resisted / moved) : 0.0;
}

/// A scanner's own pattern of lines leaves traces in the normals. They agree wherever two scanners
/// stand in one place, and a probe's strokes have no normals to carry any.
double least_constraint_strength(const surface::SurfacePair& surfaces, const Pose& pose) {
  if (surfaces.smaller().is_mostly_lines()) {
    return 0.001;
  }
  const auto& [source, target] = surfaces;
  const bool scanners_coincide =
      surfaces.has_signed_normals() &&
      (pose(source.sight->viewpoint()) - target.sight->viewpoint()).norm() < 3.0 * target.voxel();
  return scanners_coincide ? 0.012 : 0.004;
}

}  // namespace

// The small constants in the ratios keep a few points from giving an extreme value.

Evidence with_conflicts(Evidence evidence, const TwoWayCounts& counts) {
  const auto& [there, back] = counts;
  Counts both = there;
  both += back;
  evidence.near_misses = std::min(there.near_misses, back.near_misses) / there.points;
  evidence.same_side_near_misses =
      std::min(there.same_side_near_misses, back.same_side_near_misses) / there.points;
  evidence.detail_agreement =
      (both.details_on_details + 2.0) / (both.coinciding_details + both.conflicting_details + 10.0);
  evidence.violations = std::max(there.violations / there.points, back.violations / back.points);
  const double strictness = std::pow(usual_tolerance / evidence.tolerance, 2);
  evidence.scaled_near_misses = strictness * evidence.same_side_near_misses;
  evidence.unsighted_near_misses = both.tested == 0.0 ? evidence.scaled_near_misses : 0.0;
  if (both.tested == 0.0) {
    return evidence;
  }
  evidence.scaled_violations = strictness * both.violations / (both.coinciding + 20.0);
  evidence.detail_violations = strictness * both.detail_violations / (both.tested_details + 20.0);
  evidence.deep_violations =
      (both.deep_violations + 0.5) / (both.coinciding_details + both.deep_violations + 5.0);
  if (there.tested > 0.0 && back.tested > 0.0) {
    evidence.opposed_normals = both.opposed / (both.coinciding + 20.0);
  }
  return evidence;
}

Verification verified(const surface::SurfacePair& surfaces, const Pose& pose,
                      const EvidenceOptions& options) {
  const surface::ScanSurface& smaller = surfaces.smaller();
  const surface::ScanSurface& larger = surfaces.larger();
  const std::size_t sampled = std::min(options.points, smaller.points.size());
  const std::size_t sampled_back =
      (sampled * larger.points.size() + smaller.points.size() - 1) / smaller.points.size();
  const double weight = static_cast<double>(std::min(verified_points, smaller.points.size())) /
                        static_cast<double>(sampled);
  const Pose forward = surfaces.turned(pose);
  const Tally there = tally_of(smaller, sampled, weight, forward, larger, options.tolerance);
  const Tally back =
      tally_of(larger, sampled_back, weight, forward.inverse(), smaller, options.tolerance);

  Verification made{.counts = {there.counts, back.counts}};
  made.evidence = with_conflicts(
      {.tolerance = options.tolerance,
       .coinciding = there.counts.coinciding / there.counts.points,
       .surface_noise = tolerance_for(there.close),
       .shared_boundary = there.counts.shared_boundary + back.counts.shared_boundary,
       .detail_overlap = (there.counts.coinciding_details + 1.0) / (there.counts.details + 10.0)},
      made.counts);
  add_directional_measures(made.evidence, surfaces, there, back, forward.rotation);
  add_weakest_motion(made, there.close, larger.plane, options.model);
  made.evidence.is_degenerate =
      made.evidence.constraint_strength <= least_constraint_strength(surfaces, pose);
  return made;
}

double tolerance_under(const surface::SurfacePair& surfaces, const Pose& pose) {
  return tolerance_for(
      tally_of(surfaces.smaller(), 1000, 1.0, surfaces.turned(pose), surfaces.larger(), 1.0).close);
}

bool can_be_verified(const surface::SurfacePair& surfaces) {
  return surfaces.smaller().points.size() >= 100 && surfaces.larger().surface.size() >= 100;
}

}  // namespace certalign::verify
