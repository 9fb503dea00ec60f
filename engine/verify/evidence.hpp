#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "engine/geometry/motion.hpp"
#include "engine/verify/point_fit.hpp"

namespace certalign::verify {

/// How the sampled points of one scan lie against the other scan. The counts of several pairs of
/// scans can be added.
struct Counts {
  double points = 0.0;
  double coinciding = 0.0;
  double opposed = 0.0;          ///< Coinciding, but seen from opposite sides.
  double shared_boundary = 0.0;  ///< Coinciding where both surfaces end.
  double near_misses = 0.0;
  double same_side_near_misses = 0.0;
  double tested = 0.0;  ///< Against the other scanner's free space.
  double violations = 0.0;

  // The same for the points that lie off the scan's large planes.
  double details = 0.0;
  double coinciding_details = 0.0;
  double details_on_details = 0.0;
  double conflicting_details = 0.0;
  double tested_details = 0.0;
  double detail_violations = 0.0;
  double deep_violations = 0.0;  ///< With no surface nearby, so no error of the pose explains them.

  Counts& operator+=(const Counts& other);
};

/// The counts, and sums of n n' over the normals of each kind of point. The sums keep directions
/// apart, so that a shared floor cannot vouch for the walls.
struct Tally {
  Counts counts;
  Matrix3 coinciding = Matrix3::Zero();
  Matrix3 details_on_details = Matrix3::Zero();
  Matrix3 near_misses = Matrix3::Zero();
  Matrix3 violations = Matrix3::Zero();
  std::vector<ClassifiedPoint> close;  ///< Those within a voxel of a like surface.
};

/// In the frame of `other`. Each point of the sample counts `weight` times.
Tally tally_of(const surface::ScanSurface& moved, std::size_t sample_size, double weight,
               const Pose& pose, const surface::ScanSurface& other, double tolerance);

inline constexpr std::size_t verified_points = 2500;
inline constexpr double usual_tolerance = 0.5;
inline constexpr double widest_tolerance = 0.7;

/// Evidence compares only under equal options.
struct EvidenceOptions {
  MotionModel model;
  double tolerance = usual_tolerance;  ///< In voxels.
  /// Of the smaller scan, and the same share of the larger. Fewer give a noisier estimate.
  std::size_t points = verified_points;
};

/// The counts of the smaller scan against the larger, and of the larger against the smaller.
using TwoWayCounts = std::array<Counts, 2>;

struct Verification {
  Evidence evidence;
  TwoWayCounts counts;
  /// A little of the motion that the coinciding points resist least. It follows the pose of the
  /// smaller scan on the larger.
  Pose weakest_motion;
};

/// Dense verification of a pose of the source. The `lead` is left to `rank`.
Verification verified(const surface::SurfacePair& surfaces, const Pose& pose,
                      const EvidenceOptions& options = {});

/// The evidence with the measures that speak against a pose taken from these counts.
Evidence with_conflicts(Evidence evidence, const TwoWayCounts& counts);

/// The tolerance that suits the scans' own noise, as it shows under a pose.
double tolerance_under(const surface::SurfacePair& surfaces, const Pose& pose);

/// Whether the clouds have enough surface for any of this.
bool can_be_verified(const surface::SurfacePair& surfaces);

}  // namespace certalign::verify
