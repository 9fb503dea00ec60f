#pragma once

#include <array>
#include <cstddef>

#include "engine/geometry/motion.hpp"
#include "engine/verify/tally.hpp"

namespace certalign::verify {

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
