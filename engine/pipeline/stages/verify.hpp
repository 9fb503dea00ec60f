#pragma once

#include "engine/pipeline/stages/solve_clouds.hpp"

namespace certalign::pipeline {

/// The report with the pose that stands, its rivals and its verdict. That pose is the solver's,
/// settled on the surfaces unless refining is off, or if they may overrule it the clouds' own
/// choice. It takes milliseconds, and so runs after Stop too.
Report verified_report(Report report, const Proposal& proposal, const Guidance& guidance);

/// The report with the verdict of its pairs alone.
Report assessed_by_pairs(Report report, const RunControl& control);

}  // namespace certalign::pipeline
