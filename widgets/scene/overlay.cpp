#include "widgets/scene/overlay.hpp"

#include <algorithm>

#include "widgets/plots/plot_axis.hpp"
#include "widgets/scene/crop_handles.hpp"
#include "widgets/text.hpp"

namespace certalign {
namespace {

constexpr double overlay_margin = 10.0;
constexpr double legend_line = 17.0;

void paint_card(QPainter& painter, const Theme& theme, const QRectF& box) {
  painter.setPen(with_alpha(theme.grid, 0.9));
  painter.setBrush(with_alpha(theme.surface, 0.82));
  painter.drawRoundedRect(box, 6.0, 6.0);
}

void paint_colour_bar(QPainter& painter, const Theme& theme, const ColourBar& bar, QRectF line) {
  painter.setPen(theme.text);
  painter.drawText(line, Qt::AlignVCenter, bar.title);
  line.translate(0.0, legend_line);
  QLinearGradient gradient(line.topLeft(), line.topRight());
  for (std::size_t i = 0; i < bar.stops.size(); ++i) {
    gradient.setColorAt(static_cast<double>(i) / static_cast<double>(bar.stops.size() - 1),
                        bar.stops[i]);
  }
  painter.fillRect(QRectF(line.topLeft(), QSizeF(line.width(), 8.0)), gradient);
  line.translate(0.0, 8.0);
  painter.setPen(theme.muted);
  painter.drawText(line, Qt::AlignVCenter | Qt::AlignLeft, number_label(bar.from));
  painter.drawText(line, Qt::AlignVCenter | Qt::AlignRight, number_label(bar.to));
}

void paint_legend(QPainter& painter, const Theme& theme, const Legend& legend, QSizeF size) {
  constexpr double bar_height = 2.0 * legend_line + 8.0;
  const QFontMetricsF metrics(painter.font());
  double width = 0.0;
  for (const LegendRow& row : legend.rows) {
    width = std::max(width, 21.0 + metrics.horizontalAdvance(row.text));
  }
  for (const ColourBar& bar : legend.bars) {
    width = std::max({width, 120.0, metrics.horizontalAdvance(bar.title)});
  }
  if (width == 0.0) {
    return;
  }
  const double height = legend_line * static_cast<double>(legend.rows.size()) +
                        bar_height * static_cast<double>(legend.bars.size());
  const QRectF card(overlay_margin + 0.5, size.height() - overlay_margin - height - 9.5,
                    std::ceil(width) + 18.0, height + 9.0);
  paint_card(painter, theme, card);
  QRectF line(card.left() + 9.0, card.top() + 4.5, width + 1.0, legend_line);
  for (const LegendRow& row : legend.rows) {
    const QPointF middle(line.left() + 7.0, line.center().y());
    const QPointF half(row.line_width > 0.0 ? 6.0 : 0.01, 0.0);
    painter.setPen(
        QPen(row.colour, row.line_width > 0.0 ? row.line_width : 9.0, Qt::SolidLine, Qt::RoundCap));
    painter.drawLine(middle - half, middle + half);
    painter.setPen(theme.text);
    painter.drawText(line.adjusted(21.0, 0.0, 0.0, 0.0), Qt::AlignVCenter, row.text);
    line.translate(0.0, legend_line);
  }
  for (const ColourBar& bar : legend.bars) {
    paint_colour_bar(painter, theme, bar, line);
    line.translate(0.0, bar_height);
  }
}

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
                   number_label(length));
}

void paint_ring(QPainter& painter, QPointF centre, const QColor& colour, const QColor& halo) {
  painter.setBrush(Qt::NoBrush);
  for (const QPen& pen : {QPen(halo, 4.5), QPen(colour, 2.0)}) {
    painter.setPen(pen);
    painter.drawEllipse(centre, 7.0, 7.0);
    painter.drawPoint(centre);
  }
}

void paint_box(QPainter& painter, const Box3& box, const Pose& placement, const Projection& view) {
  const auto corner = [&](int bits) {
    return placement(box.corner(static_cast<Box3::CornerType>(bits)));
  };
  for (int from = 0; from < 8; ++from) {
    for (const int bit : {1, 2, 4}) {
      const auto edge = view.visible_part(corner(from), corner(from | bit));
      if ((from & bit) == 0 && edge) {
        painter.drawLine(view.pixel_of_eye(edge->from), view.pixel_of_eye(edge->to));
      }
    }
  }
}

void paint_tools(QPainter& painter, const Scene& scene, const Projection& view) {
  for (const CloudRole role : cloud_roles) {
    const SceneSide& side = scene.side(role);
    if (side.crop) {
      painter.setPen(QPen(with_alpha(scene.theme.text, 0.7), 1.3));
      paint_box(painter, *side.crop, scene.placement(role), view);
    }
    if (const auto pixel =
            side.marker ? view.pixel_of(scene.placement(role)(*side.marker)) : std::nullopt) {
      paint_ring(painter, *pixel, scene.theme.selection, scene.theme.surface);
    }
  }
  painter.setPen(QPen(scene.theme.surface, 2.0));
  painter.setBrush(scene.theme.selection);
  for (const CropHandle& handle : crop_handles(scene, view)) {
    painter.drawEllipse(handle.pixel, 6.5, 6.5);
  }
}

}  // namespace

void paint_overlay(QPainter& painter, const Scene& scene, const Projection& view,
                   const Legend& legend, bool show_pivot) {
  const Theme& theme = scene.theme;
  painter.setRenderHint(QPainter::Antialiasing);
  paint_tools(painter, scene, view);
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
    paint_legend(painter, theme, legend, size);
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

}  // namespace certalign
