#include "app/gui/teach/animation_factory.hpp"

#include "engine/base/errors.hpp"
#include "widgets/animation/lessons/lesson_animations.hpp"
#include "widgets/animation/search/search_animation.hpp"

namespace certalign::gui {
namespace {

void need_for_stage(bool is_met, AnimationKind stage, const std::string& what) {
  if (!is_met) {
    throw UsageError("The stage '" +
                     animation_table()[static_cast<std::size_t>(stage)].name.toStdString() +
                     "' needs " + what + ".");
  }
}

widgets::Exercise exercise_of(const AnimationOrder& order, const widgets::SharedModels& models) {
  const Report& report = *order.report;
  const std::optional<PairList> right = order.work.true_inliers_among(*report.pairs);
  need_for_stage(right && order.work.truth && !report.pairs->has_lines_or_planes(), order.stage,
                 "generated pairs of points");
  widgets::Exercise exercise{.problem = {.pairs = report.pairs,
                                         .threshold = report.threshold,
                                         .model = {.motion = report.settings.motion,
                                                   .axis = report.settings.axis.normalized()}},
                             .truth = *order.work.truth,
                             .is_right = std::vector<bool>(report.pairs->size()),
                             .models = models};
  for (const PairIndex pair : *right) {
    exercise.is_right[pair] = true;
  }
  return exercise;
}

widgets::SharedAnimation lesson_animation(const AnimationOrder& order,
                                          const widgets::Exercise& exercise) {
  const std::size_t pairs = exercise.is_right.size();
  if (order.stage == AnimationKind::length_tests) {
    need_for_stage(
        pairs >= 4 && pairs <= widgets::most_length_test_pairs, order.stage,
        "from 4 to " + std::to_string(widgets::most_length_test_pairs) + " correspondences");
    return widgets::length_test_animation(exercise);
  }
  constexpr std::size_t most_turntable_pairs = 200;
  need_for_stage(exercise.problem.model.motion == Motion::axis &&
                     exercise.truth.translation.isZero() && pairs <= most_turntable_pairs,
                 order.stage, "motion=axis, translation=0 and at most 200 correspondences");
  if (order.stage == AnimationKind::angle || order.stage == AnimationKind::choose) {
    return widgets::angle_animation(exercise, order.stage == AnimationKind::choose);
  }
  return widgets::descent_animation(exercise, order.stage == AnimationKind::gnc
                                                  ? teach::DescentMethod::gnc
                                                  : teach::DescentMethod::fracgm);
}

}  // namespace

std::span<const AnimationEntry> animation_table() {
  static const std::vector<AnimationEntry> table{{"none", {}},
                                                 {"search", {"cells"}},
                                                 {"angle", {"curve", "guess", "drop"}},
                                                 {"choose", {"curve", "guess"}},
                                                 {"gnc", {"squares"}},
                                                 {"fracgm", {"squares"}},
                                                 {"rulers", {"rulers", "graph"}},
                                                 {"sight", {"sweep", "proved"}}};
  return table;
}

widgets::SharedModels AnimationFactory::models_for(
    const Work& work, const std::shared_ptr<const Correspondences>& pairs) {
  const bool has_clouds = work.source.drawn && work.target.drawn;
  const auto wanted = has_clouds ? decltype(modelled_){work.source.drawn, work.target.drawn}
                                 : decltype(modelled_){pairs, pairs};
  if (wanted == modelled_) {
    return models_;
  }
  widgets::Models models{
      .source = widgets::Model::of(has_clouds ? work.source.drawn->points : pairs->source),
      .target = widgets::Model::of(has_clouds ? work.target.drawn->points : pairs->target)};
  // A generated object stands along z, and is seen from a little further round when moved.
  if (work.truth && !work.has_clouds()) {
    models.source.viewpoint =
        models.target.viewpoint = {.turn_degrees = -20.0, .tilt_degrees = 20.0};
    if (work.settings.motion != Motion::axis) {
      models.target.viewpoint = {.up = work.truth->rotation * Vector3::UnitZ(),
                                 .front = work.truth->rotation * -Vector3::UnitY(),
                                 .turn_degrees = 15.0,
                                 .tilt_degrees = 12.0};
    } else {
      models.target.viewpoint.front = work.truth->rotation * -Vector3::UnitY();
    }
  }
  modelled_ = wanted;
  return models_ = std::make_shared<const widgets::Models>(std::move(models));
}

widgets::SharedAnimation AnimationFactory::make(const AnimationOrder& order) {
  const Work& work = order.work;
  if (order.stage == AnimationKind::search) {
    teach::RunTimeline timeline = teach::timeline_of(*order.recording, order.schedule);
    if (!timeline.problem.pairs || timeline.problem.pairs->empty()) {
      return nullptr;
    }
    const widgets::SharedModels models = models_for(work, timeline.problem.pairs);
    return widgets::search_animation(std::move(timeline), models, order.report.get());
  }
  if (order.stage == AnimationKind::sight) {
    need_for_stage(work.has_clouds() && !order.report->candidates.empty(), order.stage,
                   "a demo of two scans");
    return widgets::sight_animation(work.source.cloud, work.target.cloud, *order.report);
  }
  return lesson_animation(order, exercise_of(order, models_for(work, order.report->pairs)));
}

}  // namespace certalign::gui
