#include "app/gui/teach/replay.hpp"

#include <QComboBox>
#include <QLabel>
#include <QTabWidget>

#include "engine/teach/angle_descent.hpp"
#include "engine/teach/cell_bound.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/plots/bounds_plot.hpp"
#include "widgets/plots/histogram_plot.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/teaching/search/space_plot.hpp"
#include "widgets/teaching/timeline.hpp"

namespace certalign::gui {
namespace {

PairList not_ruled_out(const Moment& moment) {
  std::vector<bool> is_out(moment.snapshot.problem.pairs->size());
  for (const PairIndex pair : moment.solver.ruled_out) {
    is_out.at(pair) = true;
  }
  PairList left = all_pairs(is_out.size());
  std::erase_if(left, [&is_out](PairIndex pair) { return is_out[pair]; });
  return left;
}

}  // namespace

Replay::Replay(const Workbench& workbench)
    : Feature(workbench),
      timeline_(new widgets::Timeline(playback_)),
      views_(new widgets::SolverViews),
      bounds_(controls.bounds),
      residuals_(new widgets::HistogramPlot),
      cell_words_(widgets::paragraph("cell-words")) {
  add_residuals();
  add_views();
  add_timeline();
  connect(&playback_, &widgets::Playback::changed, this, &Replay::follow_playback);
  connect(&runs, &RunController::progressed, &playback_, &widgets::Playback::catch_up);
  connect(&runs, &RunController::recording_changed, this, &Replay::follow_recording);
  connect(&runs, &RunController::ended, this, &Replay::follow_recording);
  connect(&runs, &RunController::ended, this, &Replay::check_recording);
  connect(&document, &Document::work_changed, this, [this] {
    cell_.reset();
    playback_.go_to_end();
  });
}

/// These refer to the playback, and the frame would keep them for longer.
Replay::~Replay() {
  delete timeline_;
  delete views_;
}

void Replay::add_timeline() {
  cell_words_->setContentsMargins(8, 4, 8, 0);
  cell_words_->hide();
  frame.add_widget(Area::below_tabs, cell_words_);
  frame.add_widget(Area::below_tabs, timeline_);

  QMenu& menu = *frame.menu(Menu::run).addMenu(tr("&Timeline"));
  for (QAction* action : timeline_->transport()) {
    menu.addAction(action);
    frame.addAction(action);
  }
  connect(timeline_, &widgets::Timeline::recording_wanted, this, [this] {
    runs.record_again();
    playback_.play();
  });
  connect(bounds_, &widgets::BoundsPlot::time_chosen, &playback_, &widgets::Playback::go_to_time);
}

void Replay::add_views() {
  frame.add_widget(Area::search_tab, views_, 1);
  appearance.apply_theme(views_);
  QTabWidget& tabs = frame.tabs();
  tabs.setCornerWidget(views_->chooser());
  connect(&tabs, &QTabWidget::currentChanged, this,
          [this](int tab) { views_->chooser()->setVisible(tab == 0); });
  connect(views_, &widgets::SolverViews::chosen_by_hand, this, [this] {
    show_views(views_->chooser()->currentData().toStringList());
    bounds_->show();
  });
  connect(&views_->space(), &widgets::SpacePlot::cell_chosen, this, &Replay::select_cell);
}

/// A second histogram for lessons, since a presentation hides the first. That one acts for both.
void Replay::add_residuals() {
  residuals_->setObjectName("residuals");
  residuals_->hide();
  frame.add_widget(Area::search_tab, residuals_, 1);
  appearance.apply_theme(residuals_);
  const auto* first = controls.histogram;
  connect(residuals_, &widgets::HistogramPlot::threshold_dragged, first,
          &widgets::HistogramPlot::threshold_dragged);
  connect(residuals_, &widgets::HistogramPlot::threshold_chosen, first,
          &widgets::HistogramPlot::threshold_chosen);
  connect(&display, &Display::changed, this, &Replay::show_residuals);
}

void Replay::show_residuals() {
  const Shown& shown = display.shown();
  if (!residuals_->isHidden()) {
    residuals_->set_threshold(shown.threshold);
    std::vector<double> lengths;
    for (std::size_t pair = 0; shown.pairs && shown.pose && pair < shown.pairs->size(); ++pair) {
      lengths.push_back(
          std::sqrt(rescaled_squared_residual(*shown.pairs, pair, *shown.pose, shown.threshold)));
    }
    residuals_->set_residuals(std::move(lengths));
  }
}

void Replay::show_views(const QStringList& names) {
  QStringList inner = names;
  bounds_->setVisible(inner.removeAll("bounds") > 0 || names.empty());
  residuals_->setVisible(inner.removeAll("residuals") > 0);
  views_->choose(inner);
  views_->setVisible(!inner.empty() || names.empty());
  frame.tabs().setCurrentIndex(0);
  show_residuals();
}

void Replay::follow_recording() {
  const std::shared_ptr<const Recording> recording = runs.recording();
  if (recording != playback_.recording()) {
    cell_.reset();
    views_->space().set_zoom(1.0);
  }
  // A new result makes the display forget a past moment, so it must be told again.
  if (shown_step_) {
    shown_step_ = 0;
  }
  timeline_->set_run(runs.running(), document.result() != nullptr);
  playback_.set_recording(recording, runs.running());
}

/// A clock may have cut either run short, and a project may come from another release.
void Replay::check_recording() {
  const std::shared_ptr<const Report> recorded = runs.recorded_report();
  if (!recorded) {
    return;
  }
  const Report& result = document.result()->report;
  if (recorded->solution.status != result.solution.status ||
      std::abs(recorded->support.score - result.support.score) > 0.01) {
    frame.messages().post(
        widgets::MessageBar::Kind::note,
        tr("Run %1 was made again to be replayed, and did not end just as it had. "
           "Its result has not been changed.")
            .arg(document.result()->number));
  }
}

void Replay::select_cell(std::optional<std::uint64_t> id) {
  cell_ = id;
  follow_playback();
}

std::optional<CellRecord> Replay::selected_cell() const {
  if (!cell_ || !playback_.now().solver.space) {
    return std::nullopt;
  }
  // The animation view shows a cell from when its parent divides, which may be before it is
  // reported.
  const CellRecord* cell = playback_.now().solver.cell(*cell_);
  cell = cell != nullptr || !scene.isHidden() ? cell : playback_.end().solver.cell(*cell_);
  return cell != nullptr ? std::optional(*cell) : std::nullopt;
}

/// The true pose, unless that is the result and a close rival says more.
std::optional<widgets::NamedPose> Replay::pose_to_compare() const {
  if (!runs.running() && document.result_fits()) {
    const Report& report = document.result()->report;
    const bool is_wrong =
        work().truth &&
        angle_between(work().truth->rotation, report.solution.pose.rotation) > to_radians(10.0);
    if (!is_wrong && report.assessment.rival && report.assessment.rival_ratio > 0.5 &&
        report.solution.status == Status::optimal) {
      return widgets::NamedPose{tr("rival"), report.assessment.rival->pose};
    }
  }
  return work().truth ? std::optional(widgets::NamedPose{tr("true pose"), *work().truth})
                      : std::nullopt;
}

void Replay::follow_playback() {
  show_moment();
  show_cell();
  const widgets::Inspection inspection{.now = &playback_.now(),
                                       .end = &playback_.end(),
                                       .cell = selected_cell(),
                                       .other = pose_to_compare(),
                                       .solver = runs.recorded_solver()};
  views_->inspect(inspection);
  emit inspected(inspection);
}

void Replay::show_moment() {
  const Moment& now = playback_.now();
  const std::optional<Step> step = playback_.shows_past() ? std::optional(now.step) : std::nullopt;
  if (std::exchange(shown_step_, step) == step) {
    return;
  }
  bounds_->set_cursor(step);
  if (!step) {
    display.show_present();
    return;
  }
  if (!cell_) {
    display.end_preview();
  }
  display.show_moment(now.snapshot, now.solver.weights
                                        ? teach::relative_weights(now.solver.weights->weights)
                                        : std::vector<float>());
}

void Replay::show_cell() {
  const Moment& now = playback_.now();
  const std::optional<CellRecord> cell = selected_cell();
  cell_words_->setVisible(cell.has_value() && !frame.tabs().isHidden());
  if (cell) {
    const ProblemEvent& problem = now.snapshot.problem;
    const teach::CellBound inside(runs.recorded_solver(), *problem.pairs, problem.threshold,
                                  *now.solver.space, cell->box);
    cell_words_->setText(widgets::cell_sentence(*cell, now, inside.candidates().size()));
    cell_words_->setFont(
        widgets::scaled_font(frame.font(), std::sqrt(appearance.theme().choice.scale)));
    display.preview_pose(now.solver.space->pose_at(cell->box),
                         tr("The pose at the centre of the selected cell"));
    previews_cell_ = true;
    set_spotlight(inside.candidates(), tr("Possible inliers in the cell"));
    emit cell_shown(cell, cell_words_->text());
    return;
  }
  if (std::exchange(previews_cell_, false)) {
    display.end_preview();
    emit cell_shown(std::nullopt, {});
  }
  const PairList& chosen = now.solver.just_chosen;
  if (playback_.shows_past() && !chosen.empty()) {
    set_spotlight(chosen, chosen == now.solver.clique ? tr("Clique") : tr("Sample"));
  } else if ((playback_.shows_past() || runs.running()) && !now.solver.ruled_out.empty()) {
    set_spotlight(not_ruled_out(now), tr("Not ruled out"));
  } else {
    set_spotlight({}, {});
  }
}

void Replay::set_spotlight(PairList pairs, const QString& name) {
  if (std::exchange(has_spotlight_, !name.isEmpty()) || has_spotlight_) {
    scene.set_spotlight(std::move(pairs), name);
  }
}

}  // namespace certalign::gui
