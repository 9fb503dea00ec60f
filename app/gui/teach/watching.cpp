#include "app/gui/teach/watching.hpp"

#include <QToolBar>
#include <utility>

#include "app/gui/teach/replay.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/teaching/timeline.hpp"
#include "widgets/text.hpp"
#include "widgets/theatre/theatre.hpp"

namespace certalign::gui {

Watching::Watching(const Workbench& workbench, Replay& replay)
    : Feature(workbench), replay_(replay), theatre_(new widgets::Theatre) {
  frame.add_widget(Area::scene, theatre_, 1);
  theatre_->hide();
  appearance.dress(theatre_);
  add_action();

  widgets::Playback& playback = replay.playback();
  connect(&playback, &widgets::Playback::changed, this, &Watching::order_act);
  connect(&playback, &widgets::Playback::moved, this,
          [this] { theatre_->set_time(replay_.playback().time()); });
  connect(&replay, &Replay::cell_shown, theatre_, &widgets::Theatre::set_cell);
  connect(theatre_, &widgets::Theatre::handle_chosen, this, &Watching::choose);
  connect(&maker_, &JobRunner::failed, this, [this] { put_up(nullptr, true); });
  connect(&runs, &RunController::started, this, [this] {
    if (stage_ == Stage::search && !when_staged_) {
      replay_.playback().play();
    }
  });
  connect(&document, &Document::was_reset, this, [this] {
    stagehand_ = std::make_shared<Stagehand>();
    theatre_->reset_orbit();
    show(work().can_run() && stage_ == Stage::search ? stage_ : Stage::none);
  });
  // The tools work in the 3D view.
  connect(&frame.view_tools(), &QToolBar::actionTriggered, this, [this] { show(Stage::none); });
}

void Watching::add_action() {
  action_ = add_switch(frame.menu(Menu::view), "watch", tr("&Watch the Search"), Qt::Key_E,
                       [this](bool on) {
                         show(on ? own_stage_ : Stage::none);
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
  frame.toolbar().insertAction(&replay_.timeline().pause_action(), action_);
}

void Watching::watch() {
  if (stage_ == Stage::none) {
    action_->trigger();
  }
}

void Watching::set_stage(Stage stage) {
  own_stage_ = stage == Stage::none ? Stage::search : stage;
  show(stage);
}

void Watching::show(Stage stage) {
  maker_.discard();
  when_staged_ = {};
  staged_recording_ = nullptr;
  is_final_ = false;
  const bool changes = std::exchange(stage_, stage) != stage;
  const bool is_on = stage != Stage::none;
  action_->setChecked(is_on);
  theatre_->set_act(nullptr, words_for_no_act());
  if (changes) {
    (is_on ? static_cast<QWidget*>(&scene) : theatre_)->hide();
    QWidget* shown = is_on ? static_cast<QWidget*>(theatre_) : &scene;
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
  if (!runs.running() && (!document.result_fits() || document.outdated())) {
    runs.run_and_show();
  } else if (!runs.recording()) {
    runs.record_again();
  } else if (runs.running() || stage_ != Stage::search) {
    replay_.playback().play();
  } else {
    when_staged([this] { replay_.playback().play(); });
  }
  order_act();
}

void Watching::when_staged(std::function<void()> then) {
  if (stage_ == Stage::none || is_final_) {
    then();
  } else {
    when_staged_ = std::move(then);
    order_act();
  }
}

QString Watching::words_for_no_act() const {
  if (runs.running()) {
    return widgets::capitalised(widgets::qt_text(replay_.playback().end().snapshot.stage)) + "…";
  }
  if (!runs.recording()) {
    return document.result() ? tr("Press Replay to run it again.")
                             : tr("Press Register to watch the search.");
  }
  return is_final_ && stage_ == Stage::search
             ? tr("This pose was given, so there is no search to watch.")
             : QString();
}

void Watching::order_act() {
  const widgets::Playback& playback = replay_.playback();
  const teach::Schedule& schedule = playback.schedule();
  if (stage_ == Stage::none || (stage_ != Stage::search && is_final_)) {
    return;
  }
  if (playback.recording() != staged_recording_) {
    maker_.discard();
    staged_recording_ = playback.recording();
    staged_stops_ = 0;
    is_final_ = false;
    theatre_->set_act(nullptr);
  }
  if (!theatre_->act()) {
    theatre_->set_act(nullptr, words_for_no_act());
  }
  const std::shared_ptr<const Report> report =
      schedule.is_closed() ? runs.recorded_report() : nullptr;
  const bool can_be_live = stage_ == Stage::search && !when_staged_ && !schedule.is_closed();
  if (maker_.busy() || schedule.steps().size() == staged_stops_ || !(report || can_be_live)) {
    return;
  }
  staged_stops_ = schedule.steps().size();
  const ActOrder order{.stage = stage_,
                       .work = report ? document.result()->work : work(),
                       .recording = staged_recording_,
                       .schedule = schedule,
                       .report = report};
  maker_.start({.title = tr("Drawing the search"),
                .task = [this, order, stagehand = stagehand_](const RunControl&) {
                  return [this, act = stagehand->make(order), is_final = order.report != nullptr] {
                    put_up(act, is_final);
                  };
                }});
}

void Watching::put_up(const widgets::SharedAct& act, bool is_final) {
  is_final_ = is_final;
  theatre_->set_act(act, words_for_no_act());
  if (act && stage_ != Stage::search) {
    replay_.playback().set_script(act->beats());
  }
  if (is_final && when_staged_) {
    std::exchange(when_staged_, {})();
  } else if (act && stage_ != Stage::search) {
    replay_.playback().play();
  }
  // The recording may have grown meanwhile, and the runner is not free until this has returned.
  QTimer::singleShot(0, this, &Watching::order_act);
}

void Watching::choose(std::optional<std::size_t> handle) {
  widgets::Playback& playback = replay_.playback();
  const widgets::Reaction reaction = handle && theatre_->act()
                                         ? theatre_->act()->chosen(*handle, playback.time())
                                         : widgets::Reaction();
  if (reaction.cell && playback.playing()) {
    playback.pause();
  }
  replay_.select_cell(reaction.cell);
  if (reaction.act) {
    theatre_->set_act(reaction.act);
    playback.set_script(reaction.act->beats());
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
