#pragma once

#include <QStringList>
#include <QWidget>
#include <vector>

#include "widgets/teaching/moment_plot.hpp"

class QComboBox;

namespace certalign::widgets {

class SpacePlot;

/// The views of a solver's inner state in a row, and the list that chooses among them.
class SolverViews : public QWidget {
  Q_OBJECT

 public:
  SolverViews();

  /// Each is also that view's object name.
  static QStringList names();
  /// Those that show the part of its method that the solver has reached. None for a search whose
  /// cells say it all.
  static QStringList in_turn(const Inspection& inspection);

  void set_theme(const Theme& theme);
  void inspect(const Inspection& inspection);
  /// Shows just these. None at all shows the one that suits the run.
  void choose(const QStringList& chosen);

  SpacePlot& space() const { return *space_; }
  /// For the owner to place.
  QComboBox* chooser() const { return chooser_; }

 signals:
  void chosen_by_hand();

 private:
  void show_chosen();

  std::vector<MomentPlot*> plots_;
  SpacePlot* space_ = nullptr;
  QComboBox* chooser_;
  QStringList chosen_;
  QString suited_ = "space";
};

}  // namespace certalign::widgets
