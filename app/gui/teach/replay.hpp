#pragma once

#include <QStringList>
#include <cstdint>
#include <optional>

#include "app/gui/feature.hpp"
#include "widgets/teaching/playback.hpp"
#include "widgets/teaching/solver_views.hpp"

class QLabel;

namespace certalign::widgets {
class BoundsPlot;
class HistogramPlot;
class Timeline;
}  // namespace certalign::widgets

namespace certalign::gui {

/// The timeline and the solver's views. It makes the whole window follow a moment or a cell.
class Replay : public Feature {
  Q_OBJECT

 public:
  explicit Replay(const Workbench& workbench);
  ~Replay() override;

  widgets::Playback& playback() { return playback_; }
  widgets::SolverViews& views() const { return *views_; }

  /// Any of `lesson_plot_names`. None is the bounds beside the view that suits the run.
  void show_views(const QStringList& names);
  void select_cell(std::optional<std::uint64_t> id);
  /// Empty also while the timeline stands before the cell's first report.
  std::optional<CellRecord> selected_cell() const;

 signals:
  void inspected(const certalign::widgets::Inspection& inspection);
  void cell_shown(const std::optional<certalign::CellRecord>& cell, const QString& words);

 private:
  void add_timeline();
  void add_views();
  void add_residuals();
  void follow_recording();
  void check_recording();
  void follow_playback();
  void show_residuals();
  void show_moment();
  void show_cell();
  void set_spotlight(PairList pairs, const QString& name);
  std::optional<widgets::NamedPose> pose_to_compare() const;

  widgets::Playback playback_;
  widgets::Timeline* timeline_;
  widgets::SolverViews* views_;
  widgets::BoundsPlot* bounds_;
  widgets::HistogramPlot* residuals_;
  QLabel* cell_words_;
  std::optional<std::uint64_t> cell_;
  std::optional<Step> shown_step_;  ///< What the display was last told; empty for the present.
  bool previews_cell_ = false;
  bool has_spotlight_ = false;
};

}  // namespace certalign::gui
