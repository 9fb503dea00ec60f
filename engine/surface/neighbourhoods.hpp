#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "engine/run/run_control.hpp"
#include "engine/surface/neighbour_kernels.hpp"

namespace certalign::surface {

using NeighbourhoodVisitor =
    std::function<void(std::uint32_t point, std::span<const std::uint32_t> neighbours)>;

/// Visits every point, in parallel, with all the points within the radius, itself included.
///
/// Downsampled points have an even density and all ask for one radius, so the points of a grid cell
/// share their candidates. That is many times faster than a tree search for each.
void for_each_neighbourhood(std::span<const Float3> points, float radius, const RunControl& control,
                            const NeighbourhoodVisitor& visit);

}  // namespace certalign::surface
