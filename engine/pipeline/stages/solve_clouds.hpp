#pragma once

#include <memory>
#include <optional>

#include "engine/base/stopwatch.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/pipeline/stages/propose.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::pipeline {

/// The settings' own threshold, or else one suggested by the pairs alone.
double threshold_for(const Correspondences& pairs, const Settings& settings,
                     const RunControl& control);

/// The report with a solution of its pairs, found under `settings` in what `clock` leaves of their
/// time limit.
Report solved(Report report, const Settings& settings, const std::optional<Pose>& first_pose,
              const Stopwatch& clock, const RunControl& control);

/// The report with this pose in the place of a solver's.
Report with_solution(Report report, Solution solution);

/// The report with its pairs and their solution. Throws NoPoseError if there is no pose at all.
Report solve_clouds(const Proposal& proposal, const Guidance& guidance, const Settings& settings,
                    const Stopwatch& clock, const RunControl& control);

/// Whether the best hypothesis is clearly better than this verified pose. In a near tie the
/// solver's pose stands, since it may be proved.
bool loses_to_best(const Candidate& own, const candidates::Hypotheses& hypotheses);

/// Whether the clouds may put another pose in the place of the solver's.
bool may_overrule(const Settings& settings, const Guidance& guidance);

}  // namespace certalign::pipeline
