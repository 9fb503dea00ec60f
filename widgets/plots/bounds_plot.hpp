#pragma once

#include <optional>

#include "engine/run/recording/moment.hpp"
#include "widgets/plots/plot.hpp"

namespace certalign::widgets {

/// The best cost and the lower bound as they close, in pairs, with the stage, the cells and the
/// pairs still in play.
class BoundsPlot : public Plot {
  Q_OBJECT

 public:
  explicit BoundsPlot(QWidget* parent = nullptr);

  /// `Recording::history()`, as often as every frame. An empty one clears the plot.
  void set_history(History history);
  /// Shows the run as it stood at a step. Empty follows the newest.
  void set_cursor(std::optional<Step> step);

 signals:
  /// A click or a drag, in the recording's seconds.
  void time_chosen(double seconds);

 protected:
  PlotFrame describe() const override;
  void draw(QPainter& painter) const override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  std::size_t shown_samples() const;
  double in_pairs(double cost) const;
  double time_of(double seconds) const;
  double time_unit() const;
  void draw_stages(QPainter& painter) const;

  History history_;
  std::optional<Step> cursor_;
};

}  // namespace certalign::widgets
