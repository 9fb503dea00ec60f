#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "engine/geometry/geometry.hpp"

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

}  // namespace certalign::surface
