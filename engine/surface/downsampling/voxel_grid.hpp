#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::surface {

using VoxelKey = std::array<std::int64_t, 3>;

/// The cube that holds a point, given in voxels from the grid's origin.
inline VoxelKey key_at(const Vector3& place) {
  // std::floor is a library call on baseline x86-64.
  const auto floor = [](double value) {
    constexpr double farthest = 4e18;
    const double held = std::min(farthest, std::max(-farthest, value));
    const auto truncated = static_cast<std::int64_t>(held);
    return truncated - static_cast<std::int64_t>(held < static_cast<double>(truncated));
  };
  return {floor(place.x()), floor(place.y()), floor(place.z())};
}

/// Use its high bits.
inline std::uint64_t hash_of(const VoxelKey& key) {
  return static_cast<std::uint64_t>(key[0]) * 0x9E3779B97F4A7C15U +
         static_cast<std::uint64_t>(key[1]) * 0xC2B2AE3D27D4EB4FU +
         static_cast<std::uint64_t>(key[2]) * 0x8CB92BA72F3D8DD7U;
}

/// Open addressing, since this runs once for every point and std::unordered_set chases pointers.
class VoxelSet {
 public:
  /// Its place in the order of first appearance. A new one is added.
  std::uint32_t index_of(const VoxelKey& key) {
    std::uint32_t& slot = slot_of(key);
    if (slot != vacant) {
      return slot;
    }
    const auto index = static_cast<std::uint32_t>(keys_.size());
    slot = index;
    keys_.push_back(key);
    if (4 * keys_.size() > slots_.size()) {
      grow();
    }
    return index;
  }

  /// Whether it is new.
  bool insert(const VoxelKey& key) {
    const std::size_t before = keys_.size();
    return index_of(key) == before;
  }

 private:
  static constexpr std::uint32_t vacant = ~std::uint32_t{0};

  std::uint32_t& slot_of(const VoxelKey& key) {
    const auto differs = [&key](const VoxelKey& other) {
      return ((key[0] ^ other[0]) | (key[1] ^ other[1]) | (key[2] ^ other[2])) != 0;
    };
    std::size_t place = hash_of(key) >> (64 - bits_);
    while (slots_[place] != vacant && differs(keys_[slots_[place]])) {
      place = (place + 1) & (slots_.size() - 1);
    }
    return slots_[place];
  }

  void grow();

  int bits_ = 15;
  std::vector<std::uint32_t> slots_ = std::vector<std::uint32_t>(std::size_t{1} << bits_, vacant);
  std::vector<VoxelKey> keys_;
};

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
