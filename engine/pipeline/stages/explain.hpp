#pragma once

#include <optional>

#include "engine/pipeline/stages/propose.hpp"

namespace certalign::pipeline {

/// What is wrong with the scans themselves: degrees, a few percent of scale, another unit or a
/// mirror image. The last two are tried only if the clouds are in doubt, and while time remains.
/// The last three are given only if the corrected scans would be clear.
/// Stop throws Cancelled.
std::optional<assess::Cause> explain(const Proposal& proposal, const RunControl& control);

}  // namespace certalign::pipeline
