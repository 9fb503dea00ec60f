#pragma once

#include <span>

#include "engine/geometry/geometry.hpp"

namespace certalign::surface {

/// The voxel at which the two clouds keep about 6,000 points each (their geometric mean), raised
/// where a cloud is too sparse to have neighbourhoods at that size, or would keep too many points.
/// It reads a bounded sample. Throws NoPoseError if a cloud has no extent.
/// The voxel is the target's, whose lengths are `scale` times the source's.
double suggest_voxel(std::span<const Vector3> source, std::span<const Vector3> target,
                     double scale = 1.0);

}  // namespace certalign::surface
