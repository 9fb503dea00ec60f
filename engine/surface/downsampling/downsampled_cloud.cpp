#include "engine/surface/downsampling/downsampled_cloud.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/geometry/statistics.hpp"

namespace certalign::surface {
namespace {

/// Survey coordinates round the last digits of every point differently. Left in, those digits would
/// tip a few angles into other bins, and so change the matches.
float snapped(double coordinate) {
  return static_cast<float>(std::floor(64.0 * coordinate) / 64.0);
}

}  // namespace

std::optional<DownsampledCloud> downsample(std::span<const Vector3> points, const VoxelGrid& grid,
                                           std::size_t most, const RunControl& control) {
  const std::optional<std::vector<Vector3>> means = voxel_means(points, grid, most, control);
  if (!means) {
    return std::nullopt;
  }
  // Farther out, a float cannot resolve a voxel. Only strays and no-data markers lie there.
  constexpr double farthest = 1e7;
  std::vector<std::pair<Float3, std::size_t>> order;
  order.reserve(means->size());
  for (std::size_t at = 0; at < means->size(); ++at) {
    const Vector3 local = ((*means)[at] - grid.origin) / grid.voxel;
    if (local.norm() < farthest) {
      order.push_back({{snapped(local.x()), snapped(local.y()), snapped(local.z())}, at});
    }
  }
  std::ranges::sort(order);
  DownsampledCloud downsampled{.grid = grid};
  for (const auto& [local, at] : order) {
    downsampled.points.push_back((*means)[at]);
    downsampled.local.push_back(local);
  }
  return downsampled;
}

std::optional<DownsampledCloud> downsample(std::span<const Vector3> points, double voxel,
                                           std::size_t most, const RunControl& control) {
  return downsample(points, VoxelGrid::about(extent_of(points).centre, voxel), most, control);
}

}  // namespace certalign::surface
