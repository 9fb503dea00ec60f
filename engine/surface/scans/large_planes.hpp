#pragma once

#include <span>

#include "engine/surface/surface.hpp"

namespace certalign::surface {

/// Sets `is_on_plane` for the points of each plane that holds a twenty-fifth of the scan or more.
/// Any corner of a room fits any other, and only what stands off these planes tells them apart.
/// The points must be in random order.
void mark_large_planes(std::span<OrientedPoint> points, double voxel);

}  // namespace certalign::surface
