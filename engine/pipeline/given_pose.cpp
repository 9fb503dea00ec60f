#include "engine/pipeline/given_pose.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "engine/base/errors.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/base/text.hpp"
#include "engine/candidates/hypotheses.hpp"
#include "engine/measure/comparison.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/measure/mesh/model_coverage.hpp"
#include "engine/measure/stable_part.hpp"
#include "engine/measure/volume.hpp"
#include "engine/pipeline/cleaning.hpp"
#include "engine/pipeline/stages/measure.hpp"
#include "engine/pipeline/stages/refine.hpp"
#include "engine/verify/evidence.hpp"

namespace certalign::pipeline {

namespace {

void add_deviation(Report& report, const measure::Comparison& comparison, const Inquiry& inquiry,
                   const RunControl& control) {
  const measure::SurfaceDistance& surface_distance = comparison.surface_distance();
  measure::Deviations deviations = measure::deviations_of(
      comparison.scans().source.cloud->points, surface_distance, report.final_pose, control);
  report.deviation = near_summary_of(deviations, inquiry.tolerance);
  if (report.deviation) {
    report.deviation->census->model_covered =
        measure::share_of_model_covered(comparison, report.final_pose, control);
  }
  std::vector<std::string>& notes = report.solution.notes;
  std::ranges::copy(surface_distance.notes(), std::back_inserter(notes));
  const std::optional<Deviation>& all = report.deviation;
  const std::string limit = rounded_text(surface_distance.max_distance());
  if (!all || all->compared == 0) {
    notes.push_back("No point of the source lies within " + limit +
                    " of a like surface of the target. Register them first, or allow a larger "
                    "distance.");
  } else if (all->census->measured > all->compared) {
    notes.push_back("The median, mean, RMS and 95% leave out " +
                    counted(all->census->measured - all->compared, "point") + " farther off than " +
                    limit + ". The least, the most and any tolerance include them.");
  }
  if (!report.pairs) {
    std::erase_if(deviations.values,
                  [&](float value) { return std::abs(value) > surface_distance.max_distance(); });
    report.rms = measure::rms_of_fit(deviations.values);
  }
}

}  // namespace

Report with_comparison(Report report, const std::shared_ptr<const Cloud>& source,
                       const std::shared_ptr<const Cloud>& target, const Inquiry& inquiry,
                       const RunControl& control, measure::Changes* changes) {
  const Stopwatch clock;
  const Pose pose = report.final_pose;
  with_threads(report.settings.threads, [&] {
    control.begin_stage("preparing");
    const measure::Comparison comparison(source, target,
                                         {report.voxel ? report.voxel : report.settings.voxel,
                                          inquiry.max_distance, pose.scale, inquiry.up},
                                         control);
    if (!report.overlap) {
      report = with_overlap(std::move(report), comparison.surfaces());
      report.voxel = comparison.surfaces().target.voxel();
    }
    control.begin_stage("measuring");
    add_deviation(report, comparison, inquiry, control);
    if (changes != nullptr) {
      control.begin_stage("detecting changes");
      *changes = measure::changes_at(source->points, comparison.surface_distance(), pose, control);
    }
    if (inquiry.wants_volume) {
      control.begin_stage("measuring the volume");
      report.volume = measure::volume_between(
          comparison.scans().source.cloud->points, pose, comparison.scans().target.cloud->points,
          inquiry.up.value_or(Vector3::UnitZ()),
          report.uncertainty ? report.uncertainty->distance : 0.0, control);
    }
  });
  if (inquiry.wants_volume && !report.volume) {
    report.solution.notes.emplace_back("There is no volume, since the two share no area in plan.");
  }
  report.seconds.total += clock.seconds();
  return report;
}

Report compare_clouds(const std::shared_ptr<const Cloud>& source,
                      const std::shared_ptr<const Cloud>& target, const Pose& pose,
                      const Settings& settings, const Inquiry& inquiry, const RunControl& control,
                      measure::Changes* changes) {
  return with_comparison({.settings = settings,
                          .source = CloudFacts{.points = source->size()},
                          .target = CloudFacts{.points = target->size()},
                          .pose_from = PoseOrigin::start,
                          .final_pose = pose},
                         source, target, inquiry, control, changes);
}

Opinion opinion_of(const std::shared_ptr<const Cloud>& source,
                   const std::shared_ptr<const Cloud>& target, const Pose& pose, Settings settings,
                   const RunControl& control) {
  settings.refine = false;
  if (pose.scale != 1.0) {
    settings = {.motion = Motion::similarity, .voxel = settings.voxel, .refine = false};
  }
  const Report report = register_from(source, target, pose, settings, control).report;
  control.throw_if_cancelled();
  return {report.assessment.verdict, report.assessment.reason, report.overlap.value_or(0.0),
          report.deviation, report.assessment.probability};
}

Registration register_on_part(const std::shared_ptr<const Cloud>& source,
                              const std::shared_ptr<const Cloud>& stable,
                              const std::shared_ptr<const Cloud>& target, const Pose& start,
                              const Settings& settings, const RunControl& control,
                              const std::shared_ptr<const StageResults>& earlier) {
  const Stopwatch clock;
  Report part{.settings = settings, .final_pose = start};
  bool is_held = false;
  with_threads(settings.threads, [&] {
    const auto scans = downsample_scans({stable, target, settings.voxel, start.scale}, control);
    if (settings.refine) {
      part.final_pose =
          candidates::locally_refined(start, *scans->surfaces, settings.model(), control);
      part = refined(std::move(part), *scans, control);
    }
    is_held = !verify::verified(*scans->surfaces, part.final_pose, {settings.model()})
                   .evidence.is_degenerate;
    part = measured(std::move(part), *scans, *surface_distance_for(*scans, control),
                    is_held ? source.get() : nullptr, control);
  });
  Settings unmoved = settings;
  unmoved.refine = false;
  Registration whole =
      register_from(source, target, part.final_pose, unmoved, control, earlier, true);
  Report& report = whole.report;
  report.settings = settings;
  report.refined = settings.refine;
  if (report.assessment.verdict == Verdict::clear && settings.refine) {
    report.uncertainty = part.uncertainty;
  }
  report.solution.notes.push_back(
      "Refined on " + counted(stable->size(), "stable point") +
      " alone, which fit with an RMS of " + rounded_text(part.rms) + "." +
      (is_held ? "" : " They leave a motion free, which stayed as it was."));
  report.seconds.total = clock.seconds();
  return whole;
}

Registration register_on_stable_part(const std::shared_ptr<const Cloud>& source,
                                     const std::shared_ptr<const Cloud>& target, const Pose& start,
                                     const Settings& settings, const RunControl& control) {
  Pose pose = start;
  std::shared_ptr<const Cloud> stable;
  with_threads(settings.threads, [&] {
    const auto scans = downsample_scans({source, target, settings.voxel, start.scale}, control);
    const auto surface_distance = surface_distance_for(*scans, control);
    const Cloud& points = *scans->downsampled.source.sorted;
    control.begin_stage("finding the stable part");
    // Each step is linear, and a large one needs another.
    for (int round = 0; round < 3; ++round) {
      pose = measure::step_to_stable_part(measure::readings_of(sample_of(points.points, 6000),
                                                               *surface_distance, pose, control),
                                          surface_distance->noise(pose.scale), settings.model())
                 .value_or(Pose()) *
             pose;
    }
    stable = std::make_shared<const Cloud>(
        part_of(points, measure::stable_points(points.points, *surface_distance, pose, control)));
  });
  if (stable->size() < 100) {
    throw NoPoseError("No stable part was found: too little of the source fits the target.");
  }
  return register_on_part(source, stable, target, pose, settings, control);
}

}  // namespace certalign::pipeline
