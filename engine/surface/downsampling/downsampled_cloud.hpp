#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "engine/run/run_control.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"
#include "engine/surface/neighbour_kernels.hpp"

namespace certalign::surface {

/// A cloud with one point for each occupied voxel.
struct DownsampledCloud {
  VoxelGrid grid;
  std::vector<Vector3> points;  ///< In file coordinates.
  std::vector<Float3> local;    ///< The same about the grid's origin, in voxels, to a 64th.

  std::size_t size() const { return points.size(); }
};

/// Its points are sorted by place. Empty if more than `most` would be left.
std::optional<DownsampledCloud> downsample(std::span<const Vector3> points, const VoxelGrid& grid,
                                           std::size_t most, const RunControl& control = {});

/// The same on a grid about the points' middle.
std::optional<DownsampledCloud> downsample(std::span<const Vector3> points, double voxel,
                                           std::size_t most, const RunControl& control = {});

}  // namespace certalign::surface
