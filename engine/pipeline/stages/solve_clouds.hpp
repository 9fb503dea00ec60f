#pragma once

#include <memory>
#include <optional>

#include "engine/pipeline/pipeline.hpp"
#include "engine/pipeline/stages/propose.hpp"

namespace certalign::pipeline {

/// The report with its pairs and their solution. Throws NoPoseError if there is no pose at all.
Report solve_clouds(const Proposal& proposal, const Guidance& guidance, const Settings& settings,
                    const Stopwatch& clock, const RunControl& control);

/// Whether the best hypothesis is clearly better than this verified pose. In a near tie the
/// solver's pose stands, since it may be proved.
bool loses_to_best(const Candidate& own, const candidates::Hypotheses& hypotheses);

/// Whether the clouds may put another pose in the place of the solver's.
bool may_overrule(const Settings& settings, const Guidance& guidance);

}  // namespace certalign::pipeline
