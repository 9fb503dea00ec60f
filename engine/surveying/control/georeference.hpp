#pragma once

#include <span>

#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// Puts every group that has enough of the plan's control points into their map frame, as one
/// group, and measures the check points. Stop throws Cancelled.
Survey georeferenced(Survey survey, std::span<const Scan> scans, const Plan& plan,
                     const RunControl& control);

}  // namespace certalign::surveying
