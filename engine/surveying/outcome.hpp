#pragma once

#include <span>

#include "engine/surveying/links/assembly.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// What a run works with.
struct SurveyInputs {
  std::span<const Scan> scans;
  const Stations& stations;
  const Plan& plan;
};

/// The scans where the assembly's trees put them. It is quick, and so can follow Stop.
Survey draft_of(const SurveyInputs& site, const PairwiseResults& results, const Assembly& assembly);

/// Predicts and measures the other links, solves and proves each group's pose graph, and refines it
/// on the surfaces. Stop throws Cancelled.
Survey finish(const SurveyInputs& site, const PairwiseResults& results, const Assembly& assembly,
              PairChecks& checks, const RunControl& control);

}  // namespace certalign::surveying
