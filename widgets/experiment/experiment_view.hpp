#pragma once

#include <QWidget>
#include <memory>
#include <optional>
#include <vector>

#include "engine/experiment/output/chart_picture.hpp"
#include "widgets/theme.hpp"

class QComboBox;
class QLabel;
class QTableView;

namespace certalign::widgets {

class ChartView;
class TextTable;

/// An experiment's results: a plot, the ranked combinations, and the trials of the selected one.
class ExperimentView : public QWidget {
  Q_OBJECT

 public:
  /// `buttons` stand beside the choice of the plot.
  explicit ExperimentView(QWidget* buttons);

  void set_theme(const Theme& theme);
  /// Null shows what an experiment is for. More trials of the same one keep the selection.
  void show_results(std::shared_ptr<const experiment::RankedResults> shown);

  /// The plot on show, in the colours of a printed page.
  std::string svg() const;
  /// The trial that is listed after this one, or the first. Empty if it is the only one.
  std::optional<experiment::Trial> trial_after(const experiment::Trial& trial) const;

 signals:
  void trial_chosen(const certalign::experiment::Trial& trial);

 private:
  void set_up_columns();
  void select(std::size_t combination);
  void show_ranking();
  void show_trials();
  std::size_t selected() const;
  experiment::Chart chart() const;

  std::shared_ptr<const experiment::RankedResults> shown_;
  std::optional<std::size_t> chosen_;  ///< By the user. Otherwise the best is selected.
  std::vector<experiment::ChartChoice> choices_;
  std::vector<const experiment::Trial*> listed_;
  bool is_updating_ = false;
  Theme theme_;
  QLabel* introduction_;
  QLabel* finding_;
  QLabel* notes_;
  QComboBox* chooser_;
  ChartView* chart_;
  TextTable* ranking_;
  TextTable* trials_;
  QTableView* ranking_table_;
  QTableView* trials_table_;
  QLabel* trials_heading_;
  QWidget* content_;
};

/// "wrong by 12° and 0.4, clear", or why it has no pose.
QString outcome_text(const experiment::Trial& trial);

}  // namespace certalign::widgets
