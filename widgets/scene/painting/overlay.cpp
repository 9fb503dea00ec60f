#include "widgets/scene/painting/overlay.hpp"

#include <algorithm>

#include "engine/base/ticks.hpp"
#include "widgets/scene/painting/tool_marks.hpp"
#include "widgets/scene/site/pose_graph_marks.hpp"

namespace certalign::widgets {
namespace {

constexpr double overlay_margin = 10.0;
/// At the lower right, for the scale bar and the axes.
constexpr double corner_width = 200.0;

void paint_caption(QPainter& painter, const Scene& scene, QSizeF size) {
  const QFontMetricsF metrics(painter.font());
  const QString text = metrics.elidedText(scene.caption, Qt::ElideRight, size.width() - 44.0);
  QRectF card(0.0, overlay_margin + 0.5, metrics.horizontalAdvance(text) + 22.0, 24.0);
  card.moveLeft(0.5 * (size.width() - card.width()));
  paint_card(painter, scene.theme, card);
  painter.setPen(scene.theme.text);
  painter.drawText(card, Qt::AlignCenter, text);
}

void paint_axes(QPainter& painter, const Projection& view, QSizeF size) {
  static constexpr std::array<QRgb, 3> colours{0xd9535b, 0x4f9f48, 0x4a7fd6};
  const QPointF centre(size.width() - overlay_margin - 32.0, size.height() - overlay_margin - 32.0);
  std::array axes{0, 1, 2};
  std::ranges::sort(axes, {}, [&view](int axis) { return view.rotation()(2, axis); });
  for (const int axis : axes) {
    const QPointF tip =
        centre + 24.0 * QPointF(view.rotation()(0, axis), -view.rotation()(1, axis));
    painter.setPen(QPen(QColor(colours[axis]), 2.0, Qt::SolidLine, Qt::RoundCap));
    painter.setBrush(QColor(colours[axis]));
    painter.drawLine(centre, tip);
    painter.drawEllipse(tip, 6.5, 6.5);
    painter.setPen(Qt::white);
    painter.drawText(QRectF(tip - QPointF(8.0, 8.5), QSizeF(16.0, 16.0)), Qt::AlignCenter,
                     QString(QChar('X' + axis)));
  }
}

/// True at the depth of the pivot.
void paint_scale_bar(QPainter& painter, const Theme& theme, const Projection& view, QSizeF size) {
  const double pixels_a_unit = view.focal_length() / view.distance() / theme.choice.scale;
  const double length = round_number_below(100.0 / pixels_a_unit);
  const QPointF right(size.width() - 2.0 * overlay_margin - 68.0,
                      size.height() - overlay_margin - 4.5);
  const QPointF left = right - QPointF(length * pixels_a_unit, 0.0);
  const QPointF tick(0.0, -4.0);
  painter.setPen(QPen(theme.muted, 1.0));
  painter.drawPolyline(QPolygonF({left + tick, left, right, right + tick}));
  painter.drawText(QRectF(left - QPointF(30.0, 20.0), right + QPointF(30.0, -2.0)), Qt::AlignCenter,
                   theme.length(length));
}

}  // namespace

void paint_overlay(QPainter& painter, const Scene& scene, const Projection& view,
                   const Legend& legend, bool show_pivot) {
  const Theme& theme = scene.theme;
  painter.setRenderHint(QPainter::Antialiasing);
  paint_tool_marks(painter, scene, view);
  paint_pose_graph(painter, scene, view);
  if (show_pivot) {
    paint_ring(painter, QRectF({}, view.viewport()).center(), with_alpha(theme.text, 0.7),
               with_alpha(theme.surface, 0.6));
  }
  QFont font = painter.font();
  font.setPixelSize(11);
  painter.setFont(font);
  painter.scale(theme.choice.scale, theme.choice.scale);
  const QSizeF size = view.viewport() / theme.choice.scale;
  if (scene.options.show_legend) {
    paint_legend(
        painter, theme, legend,
        QRectF({}, size).adjusted(overlay_margin, 0.0, -corner_width, -0.6 * overlay_margin));
  }
  if (!scene.caption.isEmpty()) {
    paint_caption(painter, scene, size);
  }
  if (scene.options.show_scale_bar && !scene.drawn_outline().empty()) {
    paint_scale_bar(painter, theme, view, size);
  }
  if (scene.options.show_axes) {
    font.setPixelSize(9);
    font.setBold(true);
    painter.setFont(font);
    paint_axes(painter, view, size);
  }
}

}  // namespace certalign::widgets
