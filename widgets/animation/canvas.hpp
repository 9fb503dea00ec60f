#pragma once

#include <QPainter>
#include <QPolygonF>
#include <cstddef>
#include <vector>

#include "widgets/theme.hpp"

namespace certalign::widgets {

/// 0 until `from` and 1 from `to` on, with a soft start and end.
double eased(double time, double from, double to);
QPointF point_between(QPointF from, QPointF to, double share);
QRectF rect_between(const QRectF& from, const QRectF& to, double share);

struct Lettering {
  QColor colour;
  double size = 13.0;
  bool bold = false;
  bool backed = false;  ///< On a patch of the surface's colour, for text over a picture.
};

/// Something in a picture that can be chosen.
struct Handle {
  std::size_t id = 0;
  QPolygonF shape;
};

/// What plots and animations are drawn with, on any device. In an animation its unit is about a
/// pixel of a window of 1280 by 720, and grows with the picture.
class Canvas {
 public:
  Canvas(QPainter& on, const Theme& in) : painter(on), theme(in) {}

  QPainter& painter;
  const Theme& theme;

  double pixels_per_unit() const { return painter.deviceTransform().m11(); }

  void line(QPointF from, QPointF to, const QColor& colour, double width = 1.0,
            Qt::PenStyle style = Qt::SolidLine) const;
  void curve(const QPolygonF& points, const QColor& colour, double width = 1.0,
             Qt::PenStyle style = Qt::SolidLine) const;
  /// In these three an invalid colour is not drawn. A width of 0 is a hairline, which is quickest.
  void shape(const QPolygonF& outline, const QColor& fill, const QColor& edge = {},
             double width = 0.0) const;
  void box(const QRectF& rect, const QColor& fill, const QColor& edge = {},
           double rounding = 0.0) const;
  void dot(QPointF centre, double radius, const QColor& fill, const QColor& edge = {},
           double width = 1.5) const;

  /// Writes beside a point, on the side that `side` names, and gives the text's place.
  QRectF label(QPointF point, Qt::Alignment side, const QString& text,
               const Lettering& lettering) const;
  /// Draws a titled card and clips to it. Gives the room under the title.
  QRectF pane(const QRectF& rect, const QString& title, const QString& note = {}) const;

  /// Later ones lie on top.
  void offer(std::size_t id, const QPolygonF& shape) { handles_.push_back({id, shape}); }
  const std::vector<Handle>& handles() const { return handles_; }

 private:
  void take_up(const QColor& fill, const QColor& edge, double width) const;

  std::vector<Handle> handles_;
};

}  // namespace certalign::widgets
