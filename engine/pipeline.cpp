#include "engine/pipeline.hpp"

#include <cmath>
#include <utility>

#include "engine/assess/suggest_threshold.hpp"
#include "engine/assess/verdict.hpp"
#include "engine/core/errors.hpp"
#include "engine/matching/icp.hpp"
#include "engine/pipeline_pairs.hpp"
#include "engine/solvers/run_solver.hpp"
#include "engine/solvers/solver_table.hpp"

namespace certalign {

struct Matching {};

Report solve_pairs(std::shared_ptr<const Correspondences> pairs, const Settings& settings,
                   const RunControl& control) {
  const Stopwatch clock;
  check_settings(settings);
  Report report{.settings = settings, .pairs = std::move(pairs), .pairs_origin = "the given pairs"};
  report.threshold = settings.threshold
                         ? *settings.threshold
                         : suggest_threshold(*report.pairs, settings.model(), control);
  report.solution = run_solver(*report.pairs, report.threshold, settings, control);
  report.seconds.solve = report.seconds.first_pose = clock.seconds();
  report.final_pose = report.solution.pose;
  report.evaluation = evaluate(*report.pairs, report.final_pose, report.threshold);
  report.assessment =
      assess_pairs(*report.pairs, report.final_pose, report.threshold, settings, control);
  report.seconds.total = clock.seconds();
  return report;
}

Registration register_clouds(std::shared_ptr<const Cloud> source,
                             std::shared_ptr<const Cloud> target, const Settings& settings,
                             const RunControl& control, std::shared_ptr<const Matching>) {
  return register_with_pairs(source, target, nullptr, settings, control);
}

Registration register_with_pairs(std::shared_ptr<const Cloud> source,
                                 std::shared_ptr<const Cloud> target,
                                 std::shared_ptr<const Correspondences> pairs,
                                 const Settings& settings, const RunControl& control,
                                 std::shared_ptr<const Matching>) {
  check_settings(settings);
  const ScanPair scans = prepare_scans(source, target, settings.voxel, false, control);
  const ChosenPairs chosen =
      pairs ? ChosenPairs{pairs, "the given pairs"} : match_scans(scans, control);
  Settings filled = settings;
  filled.threshold = settings.threshold.value_or(suggested_threshold(scans));
  Report report = solve_pairs(chosen.pairs, filled, control);
  report.settings = settings;
  report.voxel = scans.target.voxel();
  report.pairs_origin = chosen.origin;
  const auto surfaces = coarse_surfaces(scans);
  if (settings.refine) {
    report.final_pose = refine_pose(surfaces->source, surfaces->target, report.final_pose,
                                    {.model = settings.model()});
    report.refined = true;
  }
  const Contact contact =
      measure_contact(surfaces->source, surfaces->target, report.final_pose, settings.model());
  report.overlap = contact.overlap;
  report.rms = contact.rms;
  return {.report = std::move(report)};
}

}  // namespace certalign
