#pragma once

#include <QWidget>
#include <vector>

#include "engine/experiment/experiment.hpp"

class QComboBox;
class QLabel;
class QLineEdit;
class QMenu;
class QPushButton;

namespace certalign::widgets {

class ParameterForm;

/// Sets up an experiment: its problems, and the settings that it varies.
class ExperimentForm : public QWidget {
  Q_OBJECT

 public:
  /// `problems` offers the places that problems come from.
  explicit ExperimentForm(QMenu* problems);

  /// Without any problem, it only asks for some.
  void show_experiment(const experiment::Experiment& shown);
  /// With what has been typed. Throws UsageError for bad limits.
  experiment::Experiment experiment() const;
  bool has_problems() const { return shown_.problem_count() > 0; }

  /// What a run would do, or why there can be none.
  void show_plan(const QString& text, const QString& warning = {});
  QPushButton& run_button() const { return *run_; }

 signals:
  void edited();

 private:
  struct FactorRow {
    QWidget* holder;
    QComboBox* name;
    QLineEdit* values;
  };

  std::vector<Parameter> variable_settings() const;
  void add_row(const experiment::Factor& factor);
  void add_unused_row();
  static void show_help(const FactorRow& row);

  experiment::Experiment shown_;
  std::vector<FactorRow> rows_;
  QLabel* title_;
  QLabel* problems_;
  ParameterForm* seeds_;
  QLineEdit* limits_;
  QWidget* limits_row_;
  QWidget* factors_;
  QLabel* unvaried_;
  QLabel* plan_;
  QLabel* warning_;
  QPushButton* run_;
  QWidget* details_;
};

}  // namespace certalign::widgets
