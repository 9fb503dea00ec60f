#pragma once

#include <optional>

#include "engine/measure/comparison.hpp"

namespace certalign::measure {

/// The share of a mesh target's area over which the source has points, at any distance. Empty if
/// the target is no mesh. Stop throws Cancelled.
std::optional<double> share_of_model_covered(const Comparison& comparison, const Pose& pose,
                                             const RunControl& control);

}  // namespace certalign::measure
