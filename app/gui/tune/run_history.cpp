#include <QTabWidget>
#include <QTableView>
#include <array>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/tune/run_pair.hpp"
#include "app/gui/tune/solver_comparison.hpp"
#include "engine/assess/audit.hpp"
#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/result/run_model.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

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

/// The Runs tab: restore a run, compare two, or try every solver.
class RunHistory : public Feature {
 public:
  explicit RunHistory(const Workbench& workbench)
      : Feature(workbench),
        pair_(workbench),
        comparison_(workbench, [this] { frame.tabs().setCurrentWidget(tab_); }) {
    note_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    pair_buttons_ = widgets::row_of(
        {widgets::button_for(pair_.flip_action()), widgets::button_for(pair_.beside_action())}, 4);
    QWidget* bar = widgets::row_of(
        {note_, widgets::column_of({widgets::button_for(comparison_.action()), pair_buttons_}, 4)});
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

  std::optional<Pose> truth_;
  widgets::RunModel* model_ = new widgets::RunModel(&frame);
  QTableView* table_ = widgets::row_table(model_, "runs");
  QLabel* note_ = widgets::paragraph("run-difference");
  QWidget* tab_ = nullptr;
  RunPair pair_;
  SolverComparison comparison_;
  QWidget* pair_buttons_ = nullptr;
};

}  // namespace

std::unique_ptr<QObject> make_run_history(const Workbench& workbench) {
  return std::make_unique<RunHistory>(workbench);
}

}  // namespace certalign::gui
