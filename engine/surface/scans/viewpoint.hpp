#pragma once

#include <span>

#include "engine/geometry/statistics.hpp"
#include "engine/surface/surface.hpp"

namespace certalign::surface {

/// Whether a scanner could have recorded this surface from this place. `returns` are some of the
/// scan's own points, and `surface` is the same scan, downsampled and in random order.
///
/// A lidar's points crowd near it, or trail off far from it. A camera stands back from what it
/// records. In both cases the points hardly hide each other.
bool is_plausible_viewpoint(const Vector3& viewpoint, std::span<const Vector3> returns,
                            std::span<const OrientedPoint> surface, double voxel);

}  // namespace certalign::surface
