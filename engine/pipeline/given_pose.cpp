#include "engine/pipeline/given_pose.hpp"

#include <utility>

#include "engine/base/stopwatch.hpp"
#include "engine/base/text.hpp"
#include "engine/candidates/hypotheses.hpp"
#include "engine/measure/comparison.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/pipeline/stages/measure.hpp"
#include "engine/pipeline/stages/refine.hpp"
#include "engine/verify/evidence.hpp"

namespace certalign::pipeline {

Report compare_clouds(const std::shared_ptr<const Cloud>& source,
                      const std::shared_ptr<const Cloud>& target, const Pose& pose,
                      const Settings& settings, std::optional<double> reach,
                      const RunControl& control) {
  const Stopwatch clock;
  Report report{.settings = settings,
                .source = CloudFacts{.points = source->size()},
                .target = CloudFacts{.points = target->size()},
                .pose_from = PoseOrigin::start,
                .final_pose = pose};
  with_threads(settings.threads, [&] {
    control.begin_stage("preparing");
    const measure::Comparison comparison(source, target, {settings.voxel, reach, pose.scale},
                                         control);
    report = with_overlap(std::move(report), comparison.surfaces());
    report.voxel = comparison.surfaces().target.voxel();
    control.begin_stage("measuring");
    const std::vector<float> deviations = measure::deviations_of(
        comparison.scans().source.cloud->points, comparison.gauge(), pose, control);
    report.deviation = measure::summary_of(deviations);
    report.rms = measure::rms_of_fit(deviations);
  });
  if (!report.deviation) {
    report.solution.notes.push_back(
        "No point of the source lies within " +
        rounded_text(reach.value_or(measure::usual_reach * *report.voxel)) +
        " of a like surface of the target. Register them first, or allow a larger distance.");
  }
  report.seconds.total = clock.seconds();
  return report;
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
    const auto scans = thin_scans({stable, target, settings.voxel, start.scale}, control);
    if (settings.refine) {
      part.final_pose =
          candidates::locally_refined(start, *scans->surfaces, settings.model(), control);
      part = refined(std::move(part), *scans, control);
    }
    is_held = !verify::verified(*scans->surfaces, part.final_pose, {settings.model()})
                   .evidence.is_degenerate;
    part = measured(std::move(part), *scans, *gauge_for(*scans, control),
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

}  // namespace certalign::pipeline
