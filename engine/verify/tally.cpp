#include "engine/verify/tally.hpp"

#include <cmath>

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

}  // namespace certalign::verify
