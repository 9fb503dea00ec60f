#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::surface {

/// A grid of cubes that moves and scales with the data, so that neither a shift nor a change of
/// unit alters which points share a cube.
struct VoxelGrid {
  Vector3 origin = Vector3::Zero();
  double voxel = 1.0;

  static VoxelGrid about(const Vector3& centre, double voxel);
};

/// The mean of the points in each occupied cube, in order of first appearance. Empty as soon as
/// more than `most` cubes are occupied. Linear in time; its memory follows the cubes alone.
///
/// PCL's filter works in float with 32-bit keys: it collapses clouds at survey coordinates, and
/// returns its input unfiltered when a stray point makes the grid large.
std::optional<std::vector<Vector3>> voxel_means(
    std::span<const Vector3> points, const VoxelGrid& grid,
    std::size_t most = std::numeric_limits<std::size_t>::max(), const RunControl& control = {});

}  // namespace certalign::surface
