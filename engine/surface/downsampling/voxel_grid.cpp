#include "engine/surface/downsampling/voxel_grid.hpp"

#include <algorithm>
#include <cstdint>

namespace certalign::surface {

void VoxelSet::grow() {
  bits_ += 2;
  slots_.assign(std::size_t{1} << bits_, vacant);
  for (std::uint32_t index = 0; index < keys_.size(); ++index) {
    slot_of(keys_[index]) = index;
  }
}

VoxelGrid VoxelGrid::about(const Vector3& centre, double voxel) {
  // Coordinates are often multiples of a round step. An odd offset keeps them off the cubes' faces,
  // where rounding would decide their side.
  return {.origin = centre - voxel * Vector3(0.41421356, 0.73205081, 0.23606798), .voxel = voxel};
}

std::optional<std::vector<Vector3>> voxel_means(std::span<const Vector3> points,
                                                const VoxelGrid& grid, std::size_t most,
                                                const RunControl& control) {
  constexpr std::size_t batch = 100'000;
  const double per_voxel = 1.0 / grid.voxel;
  struct Voxel {
    Vector3 sum = Vector3::Zero();  // Of offsets from the grid's origin, which keeps the digits.
    double count = 0.0;
  };
  VoxelSet occupied;
  std::vector<Voxel> voxels;
  for (std::size_t begin = 0; begin < points.size(); begin += batch) {
    control.throw_if_cancelled();
    const std::size_t end = std::min(begin + batch, points.size());
    for (const Vector3& point : points.subspan(begin, end - begin)) {
      const Vector3 offset = point - grid.origin;
      const std::uint32_t index = occupied.index_of(key_at(offset * per_voxel));
      Voxel& voxel = index < voxels.size() ? voxels[index] : voxels.emplace_back();
      voxel.sum += offset;
      voxel.count += 1.0;
    }
    if (voxels.size() > most) {
      return std::nullopt;
    }
    control.report(
        FractionEvent{.done = static_cast<double>(end) / static_cast<double>(points.size())});
  }
  std::vector<Vector3> means;
  means.reserve(voxels.size());
  for (const Voxel& voxel : voxels) {
    means.emplace_back(grid.origin + voxel.sum / voxel.count);
  }
  return means;
}

}  // namespace certalign::surface
