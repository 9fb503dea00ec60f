#pragma once

#include <span>
#include <vector>

#include "engine/measure/surface_distance.hpp"

namespace certalign::measure {

/// One of each for each point, and NaN where the target does not cover it.
struct Changes {
  std::vector<float> distances;
  /// The least distance that noise explains in only one case of twenty.
  std::vector<float> levels_of_detection;
};

/// M3C2 (Lague, Brodu and Leroux, "Accurate 3D comparison of complex topography with terrestrial
/// laser scanner"), with every point as a core point. The normal is the target's, and each cylinder
/// is wide enough for a dozen points of the sparser cloud. Against a mesh, a point's own distance
/// stands, with the source's noise. Stop throws Cancelled.
Changes changes_at(std::span<const Vector3> points, const SurfaceDistance& surface_distance,
                   const Pose& pose, const RunControl& control);

}  // namespace certalign::measure
