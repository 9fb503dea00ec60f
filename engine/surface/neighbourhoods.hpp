#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "engine/run/run_control.hpp"
#include "engine/surface/neighbour_kernels.hpp"

namespace certalign::surface {

/// What a neighbourhood must be to give a normal.
struct NormalSupport {
  float radius = 0.0F;
  float fewest_points = 3.0F;
  double least_width = 0.01;  ///< Over its length.
};

/// The normal of the plane that best fits the neighbours within the radius, or zero. It points
/// toward the mean of all the neighbours, which is to the hollow side: a sign that no pose changes.
Float3 normal_at(std::span<const Float3> points, std::uint32_t centre,
                 std::span<const std::uint32_t> neighbours, const NormalSupport& support);

/// The same from the neighbours' sums.
Float3 normal_from(const OffsetSums& sums, const NormalSupport& support);

inline bool is_normal(const Float3& normal) { return normal != Float3{}; }

using NeighbourhoodVisitor =
    std::function<void(std::uint32_t point, std::span<const std::uint32_t> neighbours)>;

/// Visits every point, in parallel, with all the points within the radius, itself included.
///
/// Downsampled points have an even density and all ask for one radius, so the points of a grid cell
/// share their candidates. That is many times faster than a tree search for each.
void for_each_neighbourhood(std::span<const Float3> points, float radius, const RunControl& control,
                            const NeighbourhoodVisitor& visit);

}  // namespace certalign::surface
