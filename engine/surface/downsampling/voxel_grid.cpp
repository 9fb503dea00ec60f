#include "engine/surface/downsampling/voxel_grid.hpp"

#include <algorithm>
#include <cstdint>

namespace certalign::surface {
namespace {

struct Voxel {
  VoxelKey key{};
  Vector3 sum = Vector3::Zero();  ///< Of offsets from the grid's origin, which keeps the digits.
  double count = 0.0;

  bool is_at(const VoxelKey& other) const {
    return ((key[0] ^ other[0]) | (key[1] ^ other[1]) | (key[2] ^ other[2])) == 0;
  }
};

/// Open addressing, since this runs once for every point and std::unordered_map chases pointers.
class VoxelTable {
 public:
  Voxel& at(const VoxelKey& key) {
    std::uint32_t& slot = slot_of(key);
    if (slot != vacant) {
      return voxels_[slot];
    }
    slot = static_cast<std::uint32_t>(voxels_.size());
    voxels_.push_back({.key = key});
    if (4 * voxels_.size() > slots_.size()) {
      grow();
    }
    return voxels_.back();
  }

  const std::vector<Voxel>& voxels() const { return voxels_; }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  std::uint32_t& slot_of(const VoxelKey& key) {
    std::size_t place = hash_of(key) >> (64 - bits_);
    while (slots_[place] != vacant && !voxels_[slots_[place]].is_at(key)) {
      place = (place + 1) & (slots_.size() - 1);
    }
    return slots_[place];
  }

  void grow() {
    bits_ += 2;
    slots_.assign(std::size_t{1} << bits_, vacant);
    for (std::uint32_t index = 0; index < voxels_.size(); ++index) {
      slot_of(voxels_[index].key) = index;
    }
  }

  int bits_ = 15;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(std::size_t{1} << bits_, vacant);
  std::vector<Voxel> voxels_;
};

}  // namespace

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
  VoxelTable table;
  for (std::size_t begin = 0; begin < points.size(); begin += batch) {
    control.throw_if_cancelled();
    const std::size_t end = std::min(begin + batch, points.size());
    for (const Vector3& point : points.subspan(begin, end - begin)) {
      const Vector3 offset = point - grid.origin;
      Voxel& voxel = table.at(key_at(offset * per_voxel));
      voxel.sum += offset;
      voxel.count += 1.0;
    }
    if (table.voxels().size() > most) {
      return std::nullopt;
    }
    control.report(
        FractionEvent{.done = static_cast<double>(end) / static_cast<double>(points.size())});
  }
  std::vector<Vector3> means;
  means.reserve(table.voxels().size());
  for (const Voxel& voxel : table.voxels()) {
    means.emplace_back(grid.origin + voxel.sum / voxel.count);
  }
  return means;
}

}  // namespace certalign::surface
