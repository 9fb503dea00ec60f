#pragma once

#include <span>

#include "widgets/animation/lessons/lesson_animations.hpp"

namespace certalign::widgets {

/// "−45°".
QString angle_label(double radians);

/// A value against the angles from -pi to pi.
struct AngleChart {
  QRectF area;
  double low = 0.0;
  double high = 1.0;

  QPointF place_of(double angle, double value) const;
  /// Of values at evenly spaced angles.
  QPolygonF curve_of(std::span<const double> values) const;
  void draw_axis(const Canvas& canvas) const;
};

struct TurntableState {
  double angle = 0.0;
  std::optional<double> trial_pose;
  std::vector<QColor> pair_colours;
  QString note;
};

/// The source on its turntable, within the target.
void paint_turntable(const Canvas& canvas, const QRectF& rect, const Exercise& exercise,
                     const TurntableState& state, QPointF orbit);

}  // namespace certalign::widgets
