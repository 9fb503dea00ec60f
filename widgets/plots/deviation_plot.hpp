#pragma once

#include <cstdint>
#include <optional>

#include "widgets/plots/plot.hpp"
#include "widgets/scene/scene_options.hpp"

namespace certalign::widgets {

/// The histogram of the deviations in the map's colours. The range and the tolerance are dragged.
class DeviationPlot : public Plot {
  Q_OBJECT

 public:
  explicit DeviationPlot(QWidget* parent = nullptr);

  /// Ascending, and without NaN. Null shows the placeholder.
  void set_deviations(PointValues sorted, const QString& placeholder = {});
  void set_scale(const DeviationScale& scale);

 signals:
  /// The first two come throughout a drag.
  void range_dragged(double range);
  void tolerance_dragged(double tolerance);
  void drag_ended();

 protected:
  PlotFrame describe() const override;
  void draw(QPainter& painter) const override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void step_across(int way) override;

 private:
  enum class Line : std::uint8_t { range, tolerance };

  double share_between(double low, double high) const;
  double share_in_bin(int bin) const;
  void draw_lines(QPainter& painter, const ToleranceBand& limits, const QString& name,
                  const QColor& colour, double height) const;

  PointValues sorted_;
  QString placeholder_;
  DeviationScale scale_;
  double half_width_ = 1.0;  ///< Of the axis, which holds still during a drag.
  std::optional<Line> dragged_;
};

}  // namespace certalign::widgets
