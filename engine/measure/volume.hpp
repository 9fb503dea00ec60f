#pragma once

#include <optional>
#include <span>

#include "engine/geometry/pose.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::measure {

/// Cut and fill between two terrains, where both have points. Each is a height along `up` over a
/// grid, and only differences beyond their level of detection count. `pose_error` is how far the
/// source may be off as a whole. Empty if they share no area. Stop throws Cancelled.
std::optional<Volume> volume_between(std::span<const Vector3> source, const Pose& pose,
                                     std::span<const Vector3> target, const Vector3& up,
                                     double pose_error, const RunControl& control);

}  // namespace certalign::measure
