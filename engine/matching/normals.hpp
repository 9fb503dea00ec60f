#pragma once

#include <cstdint>
#include <span>

#include "engine/matching/surface_kernels.hpp"

namespace certalign {

/// The normal of the plane that best fits the neighbours within `radius`. It points toward the mean
/// of all the neighbours, which is to the hollow side: a sign that no pose can change.
/// Zero if those within the radius are too few, or lie on a line.
Float3 normal_at(std::span<const Float3> points, std::uint32_t centre,
                 std::span<const std::uint32_t> neighbours, float radius);

inline bool is_normal(const Float3& normal) { return normal != Float3{}; }

}  // namespace certalign
