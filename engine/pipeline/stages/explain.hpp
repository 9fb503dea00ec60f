#pragma once

#include <optional>

#include "engine/pipeline/stages/propose.hpp"

namespace certalign::pipeline {

/// A few percent of scale, which a rigid pose hides by fitting the middle of the scans. The
/// proposal must have a hypothesis. It takes milliseconds, and so runs after Stop too.
std::optional<assess::Cause> slight_scale(const Proposal& proposal);

/// What is wrong with the scans themselves: degrees, a few percent of scale, another unit or a
/// mirror image. The last two are tried only if the clouds are in doubt, and while time remains.
/// The last three are given only if the corrected scans would be clear.
/// Stop throws Cancelled.
std::optional<assess::Cause> explain(const Proposal& proposal, const RunControl& control);

}  // namespace certalign::pipeline
