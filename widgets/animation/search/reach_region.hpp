#pragma once

#include <QColor>
#include <QImage>
#include <QRectF>
#include <span>

namespace certalign::widgets {

struct Disc {
  QPointF centre;
  double radius = 0.0;
};

/// A picture of the room with the union of thousands of discs outlined: faintly for all, and boldly
/// without the largest tenth. Its time follows the discs' heights, and not their areas.
QImage union_of(const QRectF& room, std::span<const Disc> discs, const QColor& colour);

}  // namespace certalign::widgets
