#include "widgets/animation/canvas.hpp"

#include <QFontMetricsF>
#include <algorithm>

namespace certalign::widgets {

double eased(double time, double from, double to) {
  if (time >= to || time <= from) {
    return time >= to ? 1.0 : 0.0;
  }
  const double share = (time - from) / (to - from);
  return share * share * (3.0 - 2.0 * share);
}

QPointF point_between(QPointF from, QPointF to, double share) { return from + share * (to - from); }

QRectF rect_between(const QRectF& from, const QRectF& to, double share) {
  return {point_between(from.topLeft(), to.topLeft(), share),
          point_between(from.bottomRight(), to.bottomRight(), share)};
}

void Canvas::take_up(const QColor& fill, const QColor& edge, double width) const {
  painter.setBrush(fill.isValid() ? QBrush(fill) : QBrush());
  painter.setPen(edge.isValid() ? QPen(edge, width, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin)
                                : QPen(Qt::NoPen));
}

void Canvas::line(QPointF from, QPointF to, const QColor& colour, double width,
                  Qt::PenStyle style) const {
  painter.setPen(QPen(colour, width, style, Qt::FlatCap));
  painter.drawLine(from, to);
}

void Canvas::curve(const QPolygonF& points, const QColor& colour, double width,
                   Qt::PenStyle style) const {
  painter.setPen(QPen(colour, width, style, Qt::FlatCap, Qt::BevelJoin));
  painter.drawPolyline(points);
}

void Canvas::shape(const QPolygonF& outline, const QColor& fill, const QColor& edge,
                   double width) const {
  // A smooth fill is slow, and an edge hides the steps of a rough one.
  if (fill.isValid() && edge.isValid()) {
    painter.setRenderHint(QPainter::Antialiasing, false);
    take_up(fill, {}, 0.0);
    painter.drawPolygon(outline);
    painter.setRenderHint(QPainter::Antialiasing);
  }
  take_up(edge.isValid() ? QColor() : fill, edge, width);
  painter.drawPolygon(outline);
}

void Canvas::box(const QRectF& rect, const QColor& fill, const QColor& edge,
                 double rounding) const {
  take_up(fill, edge, 1.5);
  painter.drawRoundedRect(rect, rounding, rounding);
}

void Canvas::dot(QPointF centre, double radius, const QColor& fill, const QColor& edge,
                 double width) const {
  take_up(fill, edge, width);
  painter.drawEllipse(centre, radius, radius);
}

QRectF Canvas::label(QPointF point, Qt::Alignment side, const QString& text,
                     const Lettering& lettering) const {
  QFont font = painter.font();
  font.setPixelSize(qRound(lettering.size));
  font.setBold(lettering.bold);
  painter.setFont(font);
  QRectF place(QPointF(), QFontMetricsF(font).size(0, text) + QSizeF(8.0, 2.0));
  place.moveCenter(point);
  const double across = side.testFlag(Qt::AlignRight) - side.testFlag(Qt::AlignLeft);
  const double down = side.testFlag(Qt::AlignBottom) - side.testFlag(Qt::AlignTop);
  place.translate(0.5 * across * place.width(), 0.5 * down * place.height());
  if (lettering.backed && painter.hasClipping()) {
    const QRectF room = painter.clipBoundingRect();
    place.moveLeft(std::max(std::min(place.left(), room.right() - place.width()), room.left()));
    place.moveTop(std::max(std::min(place.top(), room.bottom() - place.height()), room.top()));
  }
  if (lettering.backed) {
    box(place, with_alpha(theme.surface, 0.85), {}, 4.0);
  }
  painter.setPen(lettering.colour);
  painter.drawText(place, Qt::AlignCenter | Qt::TextDontClip, text);
  return place;
}

QRectF Canvas::pane(const QRectF& rect, const QString& title, const QString& note) const {
  painter.setClipRect(rect);
  box(rect, theme.surface, {}, 8.0);
  const QRectF heading = label(rect.topLeft() + QPointF(8.0, 16.0), Qt::AlignRight, title,
                               {.colour = theme.text, .size = 14.0, .bold = true});
  label({heading.right(), heading.center().y()}, Qt::AlignRight, note, {.colour = theme.muted});
  const QRectF room = rect.adjusted(2.0, 28.0, -2.0, -2.0);
  painter.setClipRect(room);
  return room;
}

}  // namespace certalign::widgets
