#include <QTabWidget>
#include <QTableView>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/jobs/registrar.hpp"
#include "app/gui/tune/run_pair.hpp"
#include "engine/base/errors.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/column_fit.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/result/run_model.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

widgets::RunRow row_of_run(const SharedRun& run, const std::string& unit) {
  const Work& work = run->work;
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
  return {.number = run->number,
          .report = {run, &run->report},
          .edits = edits.join(", "),
          .crop = crops.at((work.source.is_trimmed() ? 1 : 0) + (work.target.is_trimmed() ? 2 : 0)),
          .unit = unit};
}

/// The run's work for another solver, tied to the run's pairs and threshold.
Work work_for_solver(const Run& run, const solvers::Solver& solver) {
  Work work = run.work;
  work.start.reset();
  work.stable.reset();
  work.settings.solver = solver.id;
  work.settings.solver_parameters = {};
  work.settings.threshold = run.report.threshold;
  if (!work.pairs && work.edits.empty()) {
    work.edits.pinned = run.report.pairs;
  }
  return work;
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
    follow_selection();
  }

 private:
  void show_runs() {
    std::vector<widgets::RunRow> rows;
    for (const SharedRun& run : document.runs()) {
      rows.push_back(row_of_run(run, work().inspection.unit));
    }
    model_->set_rows(std::move(rows));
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
    note_->setText(
        selected.size() == 2
            ? widgets::difference_between(row_of_run(selected[0], work().inspection.unit),
                                          row_of_run(selected[1], work().inspection.unit))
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
    engine.discard();
    const auto refusals = std::make_shared<QStringList>();
    for (const solvers::Solver& solver : solvers::solver_table()) {
      if (solver.id == base->work.settings.solver ||
          solvers::why_not(solver, base->work.settings.motion)) {
        continue;
      }
      const auto task = [this, refusals, variant = work_for_solver(*base, solver),
                         registrar =
                             runs.registrar()](const RunControl& control) -> JobRunner::Finish {
        try {
          return [this, variant, report = registrar->run(variant, control)] {
            document.add_run(variant, report);
          };
        } catch (const Cancelled&) {
          throw;
        } catch (const Error& error) {
          return [this, refusals,
                  refusal = widgets::qt_text(variant.settings.solver + ": " + error.what())] {
            frame.messages().post(widgets::MessageBar::Kind::note,
                                  (*refusals << refusal).join('\n'));
          };
        }
      };
      engine.enqueue({.title = tr("Comparing %1").arg(widgets::qt_text(solver.id)), .task = task});
    }
  }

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
