#pragma once

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::io {

// Stop throws Cancelled.

/// The step between the coordinates that a cloud's file could hold: that of its integers, of its
/// decimals, or of floats at its largest coordinate. Zero for doubles, and for a cloud with no
/// file.
double coordinate_step(const Cloud& cloud, const RunControl& control);

/// Whether the moved points lose nothing as floats that they had in their file.
bool floats_suffice(const Cloud& cloud, const Pose& pose, const RunControl& control);

/// At the farthest of the moved points.
double float_step_of(const Cloud& cloud, const Pose& pose);

}  // namespace certalign::io
