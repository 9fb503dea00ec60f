#pragma once

#include <cstdint>
#include <vector>

#include "engine/run/run_control.hpp"
#include "engine/surface/scans/surface_pair.hpp"

namespace certalign::candidates {

enum class Effort : std::uint8_t {
  /// A fifth of the cost. It finds the poses under which the scans share much, such as those of a
  /// repeated structure.
  quick,
  full,
  /// It assumes less: planes are sampled as densely as the rest, and normals have no sign.
  wide,
};

struct VotedPose {
  Pose pose;  ///< Good to some ten degrees.
  double votes = 0.0;
};

/// Poses of `model` on `scene`, most votes first, by point-pair voting (Drost, Ulrich, Navab and
/// Ilic, "Model Globally, Match Locally"). Unlike a descriptor, a pair of points looks the same
/// whatever else either scan saw. Stop throws Cancelled.
///
/// PCL's version always needs signed normals, and lets floors outvote everything else.
std::vector<VotedPose> voted_poses(const surface::ScanSurface& model,
                                   const surface::ScanSurface& scene, Effort effort,
                                   const RunControl& control = {});

}  // namespace certalign::candidates
