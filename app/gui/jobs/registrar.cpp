#include "app/gui/jobs/registrar.hpp"

#include <utility>

#include "engine/pipeline/given_pose.hpp"

namespace certalign::gui {

Report Registrar::run(const Work& work, const RunControl& control) {
  if (work.start && work.finds_stable_part() && work.has_clouds()) {
    return kept(pipeline::register_on_stable_part(work.source.cloud, work.target.cloud, *work.start,
                                                  work.settings, control));
  }
  if (work.start && work.stable && work.has_clouds()) {
    return kept(pipeline::register_on_part(work.source.cloud, work.stable_part().cloud,
                                           work.target.cloud, *work.start, work.settings, control,
                                           stages_));
  }
  if (work.start && work.has_clouds()) {
    return kept(pipeline::register_from(work.source.cloud, work.target.cloud, *work.start,
                                        work.settings, control, stages_));
  }
  if (work.edits.empty()) {
    return work.pairs ? run_on(work.pairs, work, control) : match_and_solve(work, control);
  }
  if (!work.edits.by_hand()) {
    Report report = run_on(work.edits.pinned, work, control);
    report.pairs_origin = pinned_pairs_origin;
    return report;
  }
  const auto edited =
      std::make_shared<Correspondences>(work.edits.applied_to(*unedited_pairs(work, control)));
  Report report = run_on(edited, work, control);
  report.pairs_origin =
      work.edits.picked_only ? "the correspondences picked by hand" : "the edited correspondences";
  return report;
}

Report Registrar::kept(pipeline::Registration registration) {
  stages_ = std::move(registration.stages);
  // The document knows the files, and adds them to any run, a reopened one too.
  registration.report.source = registration.report.target = std::nullopt;
  return std::move(registration.report);
}

Report Registrar::run_on(const std::shared_ptr<const Correspondences>& pairs, const Work& work,
                         const RunControl& control) {
  if (!work.has_clouds()) {
    return pipeline::solve_pairs(pairs, work.settings, control);
  }
  return kept(pipeline::register_with_pairs(work.source.cloud, work.target.cloud, pairs,
                                            work.settings, control, stages_));
}

Report Registrar::match_and_solve(const Work& work, const RunControl& control) {
  return kept(pipeline::register_clouds(work.source.cloud, work.target.cloud, work.settings,
                                        control, stages_));
}

std::shared_ptr<const Correspondences> Registrar::unedited_pairs(const Work& work,
                                                                 const RunControl& control) {
  if (work.edits.picked_only) {
    return std::make_shared<Correspondences>();
  }
  if (work.pairs) {
    return work.pairs;
  }
  if (work.edits.pinned) {
    return work.edits.pinned;
  }
  control.begin_stage("matching");
  return match_and_solve(work, control.silent()).pairs;
}

}  // namespace certalign::gui
