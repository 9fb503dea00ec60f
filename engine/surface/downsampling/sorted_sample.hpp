#pragma once

#include <cstddef>
#include <memory>

#include "engine/geometry/cloud.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::surface {

/// Enough for every step that draws a sample of its own.
inline constexpr std::size_t most_sorted_points = 400'000;

/// The cloud's points by x, then y, then z, with their colours and intensities. Of a larger cloud
/// it has about `most_sorted_points`, chosen by their coordinates. Whatever is drawn from it does
/// not depend on the order of the file. Stop throws Cancelled.
std::shared_ptr<const Cloud> sorted_sample(const Cloud& cloud, const RunControl& control = {});

}  // namespace certalign::surface
