#include "app/gui/teach/watching.hpp"

#include <QToolBar>
#include <utility>

#include "app/gui/teach/replay.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/animation/animation_view.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

Watching::Watching(const Workbench& workbench, Replay& replay)
    : Feature(workbench),
      replay_(replay),
      animation_view_(new widgets::AnimationView),
      title_(widgets::paragraph("watched-solver")),
      method_(new widgets::SolverViews) {
  frame.add_widget(Area::scene, animation_view_, 1);
  animation_view_->hide();
  appearance.apply_theme(animation_view_);
  add_action();
  title_->setContentsMargins(10, 6, 10, 0);
  title_->hide();
  frame.add_widget(Area::above_scene, title_);
  animation_view_->set_side_view(method_);
  method_->chooser()->hide();
  appearance.apply_theme(method_);
  connect(&replay, &Replay::inspected, this, &Watching::show_method);

  widgets::Playback& playback = replay.playback();
  connect(&playback, &widgets::Playback::changed, this, &Watching::order_animation);
  connect(&playback, &widgets::Playback::moved, this,
          [this] { animation_view_->set_time(replay_.playback().time()); });
  connect(&replay, &Replay::cell_shown, animation_view_, &widgets::AnimationView::set_cell);
  connect(animation_view_, &widgets::AnimationView::handle_chosen, this, &Watching::choose);
  connect(&maker_, &JobRunner::failed, this, [this] { put_up(nullptr, true); });
  connect(&runs, &RunController::started, this, [this] {
    if (stage_ == AnimationKind::search && !when_staged_) {
      replay_.playback().play();
    }
  });
  connect(&document, &Document::was_reset, this, [this] {
    factory_ = std::make_shared<AnimationFactory>();
    animation_view_->reset_orbit();
    const bool has_title = !title_->isHidden();
    show(work().can_run() && stage_ == AnimationKind::search ? stage_ : AnimationKind::none);
    title_->setVisible(has_title && stage_ != AnimationKind::none);
  });
  // The tools work in the 3D view.
  connect(&frame.view_tools(), &QToolBar::actionTriggered, this,
          [this] { show(AnimationKind::none); });
}

/// Its plots refer to the playback, and the frame would keep them for longer.
Watching::~Watching() { delete method_; }

void Watching::show_method(widgets::Inspection inspection) {
  const bool is_shown = !title_->isHidden() && inspection.end->snapshot.best;
  const QStringList names = is_shown ? widgets::SolverViews::in_turn(inspection) : QStringList();
  if (!title_->isHidden() && !inspection.solver.empty()) {
    const solvers::Solver& solver = solvers::solver_named(inspection.solver);
    title_->setText(widgets::qt_text(solver.title + ". " + solver.summary));
  }
  const std::vector<CellRecord>& cells = inspection.now->solver.cells;
  if (!inspection.cell && !cells.empty()) {
    inspection.cell = cells.back();
  }
  method_->inspect(inspection);
  method_->choose(names);
  // Beside cells, the plot is the smaller part.
  const double share = inspection.end->solver.space ? 0.27 : 0.58;
  animation_view_->set_side_share(names.empty() ? 0.0 : share);
}

void Watching::add_action() {
  action_ = add_switch(frame.menu(Menu::view), "watch", tr("&Watch the Search"), Qt::Key_E,
                       [this](bool on) {
                         show(on ? own_stage_ : AnimationKind::none);
                         if (on) {
                           begin();
                         } else {
                           replay_.playback().pause();
                           replay_.playback().go_to_end();
                         }
                       });
  action_->setIcon(widgets::glyph_icon(widgets::Glyph::watch));
  describe(action_, tr("Watch"), tr("Give the main view to the search, live or in replay"));
  enabled_while([this] { return work().can_run(); }, action_);
  frame.toolbar().insertAction(controls.stop, action_);
}

void Watching::watch() {
  if (stage_ == AnimationKind::none) {
    action_->trigger();
  }
}

void Watching::set_stage(AnimationKind stage) {
  is_for_lesson_ = stage != AnimationKind::none;
  own_stage_ = stage == AnimationKind::none ? AnimationKind::search : stage;
  show(stage);
}

void Watching::show(AnimationKind stage) {
  maker_.discard();
  when_staged_ = {};
  staged_recording_ = nullptr;
  is_final_ = false;
  const bool changes = std::exchange(stage_, stage) != stage;
  const bool is_on = stage != AnimationKind::none;
  action_->setChecked(is_on);
  title_->hide();
  animation_view_->set_side_share(0.0);
  animation_view_->set_animation(nullptr, words_for_no_animation());
  if (changes) {
    (is_on ? static_cast<QWidget*>(&scene) : animation_view_)->hide();
    QWidget* shown = is_on ? static_cast<QWidget*>(animation_view_) : &scene;
    shown->show();
    shown->setFocus();
    emit stage_changed();
    replay_.select_cell(replay_.selected_cell() ? std::optional(replay_.selected_cell()->id)
                                                : std::nullopt);
  }
  if (replay_.playback().has_script()) {
    replay_.playback().set_script({});
  }
}

/// One click is enough, whatever there is: no run yet, a run under way, or one with no recording.
void Watching::begin() {
  title_->setVisible(own_stage_ == AnimationKind::search && !is_for_lesson_);
  replay_.select_cell(std::nullopt);
  if (!runs.running() && (!document.result_fits() || document.outdated())) {
    runs.run_and_show();
  } else if (!runs.recording()) {
    runs.record_again();
  } else if (runs.running() || stage_ != AnimationKind::search) {
    replay_.playback().play();
  } else {
    when_staged([this] { replay_.playback().play(); });
  }
  order_animation();
}

void Watching::when_staged(std::function<void()> then) {
  if (stage_ == AnimationKind::none || is_final_) {
    then();
  } else {
    when_staged_ = std::move(then);
    order_animation();
  }
}

QString Watching::words_for_no_animation() const {
  if (runs.running()) {
    return widgets::capitalised(widgets::qt_text(replay_.playback().end().snapshot.stage)) + "…";
  }
  if (!runs.recording()) {
    return document.result() ? tr("Press Replay to run it again.")
                             : tr("Press Register to watch the search.");
  }
  return is_final_ && stage_ == AnimationKind::search
             ? tr("This pose was given, so there is no search to watch.")
             : QString();
}

void Watching::order_animation() {
  const widgets::Playback& playback = replay_.playback();
  const teach::Schedule& schedule = playback.schedule();
  if (stage_ == AnimationKind::none || (stage_ != AnimationKind::search && is_final_)) {
    return;
  }
  if (playback.recording() != staged_recording_) {
    maker_.discard();
    staged_recording_ = playback.recording();
    staged_stops_ = 0;
    is_final_ = false;
    animation_view_->set_animation(nullptr);
  }
  if (!animation_view_->animation()) {
    animation_view_->set_animation(nullptr, words_for_no_animation());
  }
  const std::shared_ptr<const Report> report =
      schedule.is_closed() ? runs.recorded_report() : nullptr;
  const bool can_be_live =
      stage_ == AnimationKind::search && !when_staged_ && !schedule.is_closed();
  if (maker_.busy() || schedule.steps().size() == staged_stops_ || !(report || can_be_live)) {
    return;
  }
  staged_stops_ = schedule.steps().size();
  const AnimationOrder order{.stage = stage_,
                             .work = report ? document.result()->work : work(),
                             .recording = staged_recording_,
                             .schedule = schedule,
                             .report = report};
  maker_.start({.title = tr("Drawing the search"),
                .task = [this, order, factory = factory_](const RunControl&) {
                  return [this, animation = factory->make(order),
                          is_final = order.report != nullptr] { put_up(animation, is_final); };
                }});
}

void Watching::put_up(const widgets::SharedAnimation& animation, bool is_final) {
  is_final_ = is_final;
  animation_view_->set_animation(animation, words_for_no_animation());
  if (animation && stage_ != AnimationKind::search) {
    replay_.playback().set_script(animation->animation_steps());
  }
  if (is_final && when_staged_) {
    std::exchange(when_staged_, {})();
  } else if (animation && stage_ != AnimationKind::search) {
    replay_.playback().play();
  }
  // The recording may have grown meanwhile, and the runner is not free until this has returned.
  QTimer::singleShot(0, this, &Watching::order_animation);
}

void Watching::choose(std::optional<std::size_t> handle) {
  widgets::Playback& playback = replay_.playback();
  const widgets::Reaction reaction =
      handle && animation_view_->animation()
          ? animation_view_->animation()->chosen(*handle, playback.time())
          : widgets::Reaction();
  if (reaction.cell && playback.playing()) {
    playback.pause();
  }
  replay_.select_cell(reaction.cell);
  if (reaction.animation) {
    animation_view_->set_animation(reaction.animation);
    playback.set_script(reaction.animation->animation_steps());
  }
  if (reaction.play_from) {
    playback.set_pace({});
    playback.go_to(*reaction.play_from);
  }
  if (reaction.play_from && reaction.play_from != reaction.play_until) {
    playback.play_until(reaction.play_until.value_or(teach::never));
  }
}

}  // namespace certalign::gui
