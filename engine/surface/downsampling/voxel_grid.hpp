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
