#include "engine/pipeline/pipeline.hpp"

#include <cmath>
#include <utility>

#include "engine/assess/causes/cause.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/pipeline/reuse.hpp"
#include "engine/pipeline/stages/explain.hpp"
#include "engine/pipeline/stages/refine.hpp"
#include "engine/pipeline/stages/scale.hpp"
#include "engine/pipeline/stages/solve_clouds.hpp"
#include "engine/pipeline/stages/verify.hpp"
#include "engine/solvers/solver_table.hpp"

namespace certalign::pipeline {
namespace {

void require_pairs(const std::shared_ptr<const Correspondences>& pairs) {
  if (!pairs) {
    throw UsageError("There are no correspondences to solve.");
  }
}

void note_unmeasured(const Correspondences& given, Report& report) {
  if (!given.unmeasured.empty()) {
    report.solution.notes.push_back(
        "Left out " + counted(given.unmeasured.size(), "correspondence") +
        " with a mark for no return, such as 0 0 0. The cost and the proof cover the other " +
        count_text(given.size()) + ".");
  }
}

double scale_for(const DownsamplingInputs& clouds, const Guidance& guidance,
                 const Settings& settings, const RunControl& control, StageResults& last) {
  if (settings.motion != Motion::similarity || clouds.source->points.empty() ||
      clouds.target->points.empty()) {
    return 1.0;
  }
  if (guidance.start || guidance.pairs) {
    return guidance.start ? guidance.start->scale : guess_scale(*guidance.pairs, control);
  }
  const RunControl limited = control.with_time_limit(0.25 * settings.seconds_allowed());
  return last.scale.of(
      clouds, [&] { return guess_scale(clouds, limited); },
      [&](double) { return !limited.should_stop(); });
}

std::optional<assess::Cause> cause_for(const std::shared_ptr<const Proposal>& proposal,
                                       const RunControl& limited, StageResults& last) {
  try {
    return last.cause.of(
        proposal, [&] { return explain(*proposal, limited); },
        [&](const auto&) { return !limited.should_stop(); });
  } catch (const Cancelled&) {
    return std::nullopt;
  }
}

/// After Stop it has only the overlap.
Report with_measures(Report report, const std::shared_ptr<const Scans>& scans,
                     bool is_held_by_shape, const RunControl& control, StageResults& last) {
  report = with_overlap(std::move(report), *scans->surfaces);
  // An error bar knows nothing of other poses, so it would lend a doubtful one false weight.
  const bool has_bar = is_held_by_shape && report.assessment.verdict == Verdict::clear;
  try {
    control.throw_if_cancelled();
    const auto surface_distance =
        last.surface_distance.of(scans, [&] { return surface_distance_for(*scans, control); });
    return measured(report, *scans, *surface_distance,
                    has_bar ? scans->inputs.source.get() : nullptr, control);
  } catch (const Cancelled&) {
    return report;
  }
}

Report run_stages(DownsamplingInputs clouds, const Guidance& guidance, const Settings& settings,
                  const RunControl& control, StageResults& last) {
  const Stopwatch clock;
  const RunControl limited = control.with_time_limit(settings.seconds_allowed());
  clouds.scale =
      settings.model().scales().nearest(scale_for(clouds, guidance, settings, control, last));
  const auto scans = last.scans.of(clouds, [&] { return downsample_scans(clouds, control); });

  const ProposalInputs inputs{scans, settings.model(), settings.description()};
  const bool announce =
      !guidance.pairs && !guidance.start && starts_from_quick_pose(settings, *scans);
  const auto proposal = last.proposal.of(
      inputs,
      [&] { return propose(inputs, {announce, 0.5 * settings.seconds_allowed(), clock}, control); },
      [](const auto& made) { return made->complete; });
  const std::optional<assess::Cause> cause = cause_for(proposal, limited, last);

  Report report = solve_clouds(*proposal, guidance, settings, clock, control);
  report = verify::can_be_verified(*scans->surfaces)
               ? verified_report(std::move(report), *proposal, guidance)
               : assessed_by_pairs(std::move(report), control);
  report.assessment = assess::with_cause(report.assessment, cause);
  if (!proposal->complete && !control.cancelled()) {
    report.solution.notes.emplace_back("The time limit cut short the search for other poses.");
  }
  // Colour edges hold a pose that shape alone would let slide again.
  const bool is_held_by_shape =
      settings.refine && &proposal->hypotheses.surfaces() == scans->surfaces.get();
  if (is_held_by_shape) {
    report = refined(std::move(report), *scans, control);
  }
  if (guidance.measures) {
    report = with_measures(std::move(report), scans, is_held_by_shape, control, last);
  }

  report.seconds.total = clock.seconds();
  report.seconds.refine = report.seconds.total - report.seconds.match - report.seconds.solve;
  return report;
}

}  // namespace

Registration register_guided(std::shared_ptr<const Cloud> source,
                             std::shared_ptr<const Cloud> target, const Guidance& guidance,
                             const Settings& settings, const RunControl& control,
                             const std::shared_ptr<const StageResults>& earlier) {
  const DownsamplingInputs clouds{std::move(source), std::move(target), settings.voxel};
  solvers::check_settings(settings);
  if (!clouds.source || !clouds.target) {
    throw UsageError("Registration needs a source and a target.");
  }
  const auto stages =
      std::make_shared<StageResults>(earlier != nullptr ? *earlier : StageResults());
  Report report;
  with_threads(settings.threads,
               [&] { report = run_stages(clouds, guidance, settings, control, *stages); });
  if (guidance.pairs) {
    note_unmeasured(*guidance.pairs, report);
  }
  const std::optional<std::string> hint = assess::units_hint(*clouds.source, *clouds.target);
  if (hint && settings.motion != Motion::similarity &&
      report.assessment.verdict != Verdict::clear) {
    report.solution.notes.push_back(*hint);
  }
  return {std::move(report), stages};
}

Report solve_pairs(std::shared_ptr<const Correspondences> pairs, const Settings& settings,
                   const RunControl& control) {
  const Stopwatch clock;
  solvers::check_settings(settings);
  require_pairs(pairs);
  Report report{
      .settings = settings, .pairs = std::move(pairs), .pairs_origin = "the given correspondences"};
  with_threads(settings.threads, [&] {
    report.threshold = threshold_for(*report.pairs, settings, control);
    report = solved(std::move(report), settings, std::nullopt, clock, control);
    control.begin_stage("checking");
    report = assessed_by_pairs(std::move(report), control);
  });
  note_unmeasured(*report.pairs, report);
  report.seconds.total = clock.seconds();
  return report;
}

Registration register_clouds(std::shared_ptr<const Cloud> source,
                             std::shared_ptr<const Cloud> target, const Settings& settings,
                             const RunControl& control,
                             const std::shared_ptr<const StageResults>& earlier) {
  return register_guided(std::move(source), std::move(target), {}, settings, control, earlier);
}

Registration register_with_pairs(std::shared_ptr<const Cloud> source,
                                 std::shared_ptr<const Cloud> target,
                                 const std::shared_ptr<const Correspondences>& pairs,
                                 const Settings& settings, const RunControl& control,
                                 const std::shared_ptr<const StageResults>& earlier) {
  require_pairs(pairs);
  return register_guided(std::move(source), std::move(target), {.pairs = pairs}, settings, control,
                         earlier);
}

Registration register_from(std::shared_ptr<const Cloud> source, std::shared_ptr<const Cloud> target,
                           const Pose& start, const Settings& settings, const RunControl& control,
                           const std::shared_ptr<const StageResults>& earlier, bool fits_a_part) {
  if (settings.motion != Motion::similarity && std::abs(start.scale - 1.0) > 1e-3) {
    throw UsageError("The starting pose scales by " + rounded_text(start.scale, 6) +
                     ". Choose the motion 'similarity'.");
  }
  return register_guided(std::move(source), std::move(target),
                         {.start = start, .fits_a_part = fits_a_part}, settings, control, earlier);
}

}  // namespace certalign::pipeline
