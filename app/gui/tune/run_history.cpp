#include <QLayout>
#include <QTabWidget>
#include <QTableView>
#include <algorithm>
#include <array>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "engine/assess/audit.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/result/run_model.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// Two runs' poses, flipped between in the view or seen side by side.
class RunPair : public Feature {
 public:
  explicit RunPair(const Workbench& workbench);

  /// Any number but two ends the comparison.
  void choose(const std::vector<SharedRun>& chosen);

  QAction* flip_action() const { return flip_; }
  QAction* beside_action() const { return beside_; }

 private:
  void show_first();
  void show_second(bool shown);

  std::array<SharedRun, 2> pair_;
  QAction* flip_ = nullptr;
  QAction* beside_ = nullptr;
  widgets::SceneView* second_ = nullptr;
  QString caption_;  ///< Of the pose that this has put on show.
};

RunPair::RunPair(const Workbench& workbench) : Feature(workbench) {
  QMenu& menu = frame.menu(Menu::run);
  flip_ = frame.add_action(menu, "flip-runs", tr("Fl&ip Between Two Runs"), Qt::Key_F, [this] {
    std::swap(pair_[0], pair_[1]);
    show_first();
    show_second(beside_->isChecked());
  });
  beside_ = add_switch(menu, "runs-beside", tr("Two Runs Side &by Side"), {}, [this](bool on) {
    show_first();
    show_second(on);
  });
  describe(flip_, tr("Flip"), tr("Show the other selected run's pose"));
  describe(beside_, tr("Side by side"), tr("Show both selected runs, from one camera"));
  choose({});
}

void RunPair::choose(const std::vector<SharedRun>& chosen) {
  const bool is_pair =
      chosen.size() == 2 && std::ranges::all_of(chosen, [this](const SharedRun& run) {
        return run->work.has_inputs_of(work());
      });
  pair_ = is_pair ? std::array{chosen[0], chosen[1]} : std::array<SharedRun, 2>();
  flip_->setEnabled(is_pair);
  beside_->setEnabled(is_pair);
  beside_->setChecked(false);
  show_second(false);
  if (!caption_.isEmpty() && std::exchange(caption_, {}) == display.shown().caption) {
    display.end_preview();
  }
}

void RunPair::show_first() {
  caption_ = tr("Run %1").arg(pair_[0]->number);
  display.set_blend(1.0);
  pair_[0] == document.result() && !beside_->isChecked()
      ? display.end_preview()
      : display.preview_pose(pair_[0]->report.final_pose, caption_);
}

void RunPair::show_second(bool shown) {
  if (!shown) {
    delete std::exchange(second_, nullptr);
    return;
  }
  if (second_ == nullptr) {
    second_ = new widgets::SceneView;
    second_->setObjectName("second-scene");
    appearance.apply_theme(second_);
    frame.add_widget(Area::scene, second_, 1);
    const auto link = [this](widgets::SceneView* best_hypothesis, widgets::SceneView* follower) {
      connect(best_hypothesis, &widgets::SceneView::camera_moved, second_,
              [best_hypothesis, follower] {
                const QSignalBlocker quiet(follower);
                follower->set_camera(best_hypothesis->camera());
              });
    };
    link(&scene, second_);
    link(second_, &scene);
    const auto follow = [this] {
      second_->set_options(scene.options());
      second_->set_slab(work().inspection.section);
    };
    connect(&scene, &widgets::SceneView::options_changed, second_, follow);
    connect(&document, &Document::work_changed, second_, follow);
    follow();
  }
  const Run& run = *pair_[1];
  for (const widgets::CloudRole role : widgets::cloud_roles) {
    second_->set_cloud(role, run.work.scan(role).drawn);
  }
  second_->set_pairs(run.report.pairs);
  second_->set_pose(run.report.final_pose);
  second_->set_threshold(run.report.threshold);
  second_->set_blend(1.0);
  second_->set_caption(tr("Run %1").arg(run.number));
  second_->show();
  scene.parentWidget()->layout()->activate();
  scene.set_camera(scene.camera());  // The second view follows.
}

widgets::RunRow row_of_run(const SharedRun& run, const Work& present) {
  const Work& work = run->work;
  const std::optional<Pose>& truth = work.has_inputs_of(present) ? present.truth : work.truth;
  QStringList edits;
  if (!work.edits.picked.empty()) {
    edits << widgets::count_of(work.edits.picked.size(), "correspondence") + " picked";
  }
  if (!work.edits.switched_off.empty()) {
    edits << widgets::count_of(work.edits.switched_off.size(), "correspondence") + " switched off";
  }
  if (work.start) {
    edits << "pose adopted";
  }
  if (work.stable) {
    edits << (work.finds_stable_part() ? "refined on the stable part" : "refined on a selection");
  }
  const std::array crops{"", "source", "target", "both"};
  return {
      .number = run->number,
      .report = {run, &run->report},
      .edits = edits.join(", "),
      .crop = crops.at((work.source.is_trimmed() ? 1 : 0) + (work.target.is_trimmed() ? 2 : 0)),
      .unit = present.inspection.unit,
      .errors = truth ? std::optional(assess::truth_errors(run->report, *truth)) : std::nullopt};
}

/// The run's work, tied to its correspondences and its threshold.
Work tied_work(const Run& run) {
  Work work = run.work;
  work.start.reset();
  work.stable.reset();
  work.settings.solver_parameters = {};
  work.settings.threshold = run.report.threshold;
  if (!work.pairs && work.edits.empty()) {
    work.edits.pinned = run.report.pairs;
  }
  return work;
}

experiment::Experiment comparison_of_solvers(const Run& run) {
  const Work work = tied_work(run);
  experiment::Experiment made{
      .problems = {problem_of(work)}, .settings = work.settings, .factors = {{"solver"}}};
  made.problems[0].pairs = {.content = run.report.pairs};
  for (const solvers::Solver& solver : solvers::solver_table()) {
    if (solver.id != work.settings.solver && !solvers::why_not(solver, work.settings.motion)) {
      made.factors[0].values.push_back(solver.id);
    }
  }
  return made;
}

/// The Runs tab: restore a run, compare two, or try every solver.
class RunHistory : public Feature {
 public:
  explicit RunHistory(const Workbench& workbench) : Feature(workbench), pair_(workbench) {
    frame.menu(Menu::run).addSeparator();
    QAction* compare =
        frame.add_action(frame.menu(Menu::run), "compare", tr("&Compare All Solvers"), {},
                         [this] { runs.with_result([this] { compare_solvers(); }); });
    describe(compare, tr("Compare all solvers"),
             tr("Run every other solver that can do this motion on the same correspondences"));
    enabled_while([this] { return work().can_run(); }, compare);

    note_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    pair_buttons_ = widgets::row_of(
        {widgets::button_for(pair_.flip_action()), widgets::button_for(pair_.beside_action())}, 4);
    QWidget* bar = widgets::row_of(
        {note_, widgets::column_of({widgets::button_for(compare), pair_buttons_}, 4)});
    bar->setContentsMargins(8, 6, 8, 6);
    tab_ = widgets::column_of({bar, table_}, 0);
    tab_->setFocusProxy(table_);
    widgets::keep_columns_fitted(
        *table_, {"Crop", "Motion", "Cost", "Error bar", "Overlap", "Voxel", "Time", "RMS"});
    frame.tabs().addTab(tab_, tr("Runs"));

    connect(&document, &Document::runs_changed, this, &RunHistory::show_runs);
    connect(&appearance, &Appearance::changed, this, &RunHistory::show_runs);
    connect(&document, &Document::result_changed, this, &RunHistory::mark_result);
    connect(table_->selectionModel(), &QItemSelectionModel::selectionChanged, this,
            &RunHistory::follow_selection);
    connect(&document, &Document::work_changed, this, [this] {
      if (std::exchange(truth_, work().truth) != work().truth) {
        show_runs();
      }
    });
    connect(&engine, &JobRunner::ticked, this, [this] {
      if (engine.awaits(comparison_)) {
        take_outcomes();
      }
    });
    connect(&engine, &JobRunner::ended, this, [this](int job) {
      if (job == comparison_) {
        compared_ = nullptr;
      }
    });
    add_export();
    follow_selection();
  }

 private:
  void add_export() {
    QAction* action =
        frame.add_action(*controls.export_menu, "export-runs", tr("R&uns as CSV…"), {}, [this] {
          choose_output(frame, work(),
                        {tr("Export Runs"), {tr("CSV (*.csv)")}, output_stem(work()) + "-runs.csv"},
                        [this, listed = rows()](const QString& path) {
                          write_text(path, [listed] { return widgets::runs_csv(listed); });
                        });
        });
    enabled_while([this] { return !document.runs().empty(); }, action);
  }

  std::vector<widgets::RunRow> rows() const {
    std::vector<widgets::RunRow> listed;
    for (const SharedRun& run : document.runs()) {
      listed.push_back(row_of_run(run, work()));
    }
    return listed;
  }

  void show_runs() {
    model_->set_rows(rows());
    if (!table_->selectionModel()->hasSelection()) {
      follow_selection();
    }
    table_->scrollToBottom();
  }

  std::vector<SharedRun> selected_runs() const {
    std::vector<SharedRun> selected;
    for (const QModelIndex& row : table_->selectionModel()->selectedRows()) {
      selected.push_back(document.runs().at(row.row()));
    }
    return selected;
  }

  void mark_result() {
    model_->set_current(document.result() ? document.result()->number : 0);
    if (selected_runs() != std::vector{document.result()}) {
      table_->selectionModel()->reset();
      table_->viewport()->update();
      follow_selection();
    }
  }

  void follow_selection() {
    const std::vector<SharedRun> selected = selected_runs();
    pair_.choose(selected);
    pair_buttons_->setVisible(selected.size() == 2);
    note_->setText(selected.size() == 2
                       ? widgets::difference_between(row_of_run(selected[0], work()),
                                                     row_of_run(selected[1], work()))
                       : tr("Select a run to restore it, or two with Ctrl to compare them."));
    note_->setForegroundRole(selected.size() == 2 ? QPalette::Text : QPalette::PlaceholderText);
    if (selected.size() == 1 && (selected[0] != document.result() || document.outdated())) {
      if (runs.running()) {
        engine.discard();
      }
      document.restore(selected[0]);
    }
  }

  void compare_solvers() {
    const SharedRun base = document.result();
    frame.tabs().setCurrentWidget(tab_);
    compared_ = base;
    outcomes_taken_ = 0;
    refusals_.clear();
    outcomes_ = std::make_shared<PartialResult<Outcomes>>();
    const auto task = [this, base, partial = outcomes_](const RunControl& control) {
      Outcomes outcomes;
      run_in_order(comparison_of_solvers(*base), control, [&](experiment::Outcome outcome) {
        outcomes.push_back(std::move(outcome));
        partial->put(outcomes);
      });
      return [this] { take_outcomes(); };
    };
    comparison_ = engine.start({.title = tr("Comparing the solvers"), .task = task});
  }

  void take_outcomes() {
    Outcomes outcomes = outcomes_->take().value_or(Outcomes());
    for (; outcomes_taken_ < outcomes.size(); ++outcomes_taken_) {
      std::optional<Report>& report = outcomes[outcomes_taken_].report;
      if (!report) {
        const experiment::Trial& trial = outcomes[outcomes_taken_].trial;
        refusals_ << widgets::qt_text(
            comparison_of_solvers(*compared_).factors[0].values.at(trial.combination) + ": " +
            trial.error);
        frame.messages().post(widgets::MessageBar::Kind::note, refusals_.join('\n'));
        continue;
      }
      Work solved = tied_work(*compared_);
      solved.settings = report->settings;
      report->source = report->target = std::nullopt;
      report->pairs_origin = solved.edits.empty() || solved.edits.by_hand()
                                 ? compared_->report.pairs_origin
                                 : "the matched correspondences of an earlier run";
      document.add_run(std::move(solved), std::move(*report));
    }
  }

  using Outcomes = std::vector<experiment::Outcome>;

  SharedRun compared_;
  int comparison_ = 0;
  std::shared_ptr<PartialResult<Outcomes>> outcomes_;
  std::size_t outcomes_taken_ = 0;
  QStringList refusals_;
  std::optional<Pose> truth_;
  widgets::RunModel* model_ = new widgets::RunModel(&frame);
  QTableView* table_ = widgets::row_table(model_, "runs");
  QLabel* note_ = widgets::paragraph("run-difference");
  QWidget* tab_ = nullptr;
  RunPair pair_;
  QWidget* pair_buttons_ = nullptr;
};

}  // namespace

std::unique_ptr<QObject> make_run_history(const Workbench& workbench) {
  return std::make_unique<RunHistory>(workbench);
}

}  // namespace certalign::gui
