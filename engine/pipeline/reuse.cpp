#include "engine/pipeline/reuse.hpp"

namespace certalign::pipeline {

bool starts_from_quick_pose(const Settings& settings, const Scans& scans) {
  return settings.threshold.value_or(scans.threshold()) == scans.threshold() &&
         settings.solver == Settings().solver && settings.solver_parameters.texts.empty();
}

std::optional<Pose> known_first_pose(const Proposal& proposal, const Report& report) {
  const bool is_same = report.pairs == proposal.matches.pairs &&
                       report.threshold == proposal.inputs.scans->threshold();
  return is_same ? proposal.matches.pose : std::nullopt;
}

}  // namespace certalign::pipeline
