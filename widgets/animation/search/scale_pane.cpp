#include "widgets/animation/search/scale_pane.hpp"

#include <QObject>
#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace certalign::widgets {
namespace {

/// Cells that have been halved more often than this share the last row.
constexpr double scale_rows = 9.0;

QString scale_label(double log_scale) { return QString::number(std::exp(log_scale), 'g', 4); }

class ScaleLine {
 public:
  ScaleLine(const PoseBox& root, const QRectF& room) : root_(root), room_(room) {}

  double x_of(double log_scale) const {
    return room_.center().x() +
           0.5 * room_.width() * (log_scale - root_.log_scale) / root_.log_scale_half;
  }

  QRectF bar_of(const PoseBox& box) const {
    const double row =
        std::min(std::log2(root_.log_scale_half / box.log_scale_half), scale_rows - 1.0);
    const double height = room_.height() / scale_rows;
    const double half =
        std::max(x_of(box.log_scale + box.log_scale_half) - x_of(box.log_scale) - 1.0, 1.5);
    return {x_of(box.log_scale) - half, room_.top() + row * height, 2.0 * half, height - 1.0};
  }

 private:
  PoseBox root_;
  QRectF room_;
};

QString open_scales_note(const SearchInstant& now) {
  double least = teach::never;
  double most = -teach::never;
  for (const CellLook& look : now.cells) {
    if (const PoseBox& box = now.timeline.cells[look.place].record.box; look.dimmed == 0.0) {
      least = std::min(least, box.log_scale - box.log_scale_half);
      most = std::max(most, box.log_scale + box.log_scale_half);
    }
  }
  return least <= most
             ? QObject::tr("open from %1 to %2").arg(scale_label(least), scale_label(most))
             : QString();
}

}  // namespace

void paint_scales(const Canvas& canvas, const QRectF& rect, const SearchInstant& now) {
  const Theme& theme = canvas.theme;
  const PoseBox& root = now.timeline.space.value().value.root;
  const QRectF room = canvas.pane(rect, QObject::tr("Scales"), open_scales_note(now))
                          .adjusted(14.0, 2.0, -14.0, -22.0);
  const ScaleLine line(root, room);
  canvas.line(room.bottomLeft(), room.bottomRight(), theme.muted);
  canvas.label(room.bottomLeft() - QPointF(6.0, 0.0), Qt::AlignRight | Qt::AlignBottom,
               scale_label(root.log_scale - root.log_scale_half), {.colour = theme.muted});
  canvas.label(room.bottomRight() + QPointF(6.0, 0.0), Qt::AlignLeft | Qt::AlignBottom,
               scale_label(root.log_scale + root.log_scale_half), {.colour = theme.muted});
  // Many cells share an interval. The open ones go on top.
  for (const bool is_open : {false, true}) {
    std::set<std::pair<double, double>> drawn;
    for (const CellLook& look : now.cells) {
      const PoseBox& box = now.timeline.cells[look.place].record.box;
      if ((look.dimmed == 0.0) == is_open &&
          drawn.emplace(box.log_scale, box.log_scale_half).second) {
        canvas.box(
            rect_between(line.bar_of(now.origin_of(look).record.box), line.bar_of(box),
                         look.parted),
            with_alpha(mixed(theme.bound, theme.undecided, look.dimmed), 0.7 * (1.0 - look.gone)));
      }
    }
  }
  if (now.tested) {
    canvas.box(line.bar_of(now.tested->box), theme.selection);
  }
  if (now.best) {
    const QPointF best(line.x_of(std::log(now.best->scale)), room.bottom());
    canvas.dot(best, 4.5, theme.cost, theme.surface);
    canvas.label(best + QPointF(0.0, 2.0), Qt::AlignBottom,
                 QObject::tr("best, %1").arg(scale_label(std::log(now.best->scale))),
                 {.colour = theme.cost, .bold = true, .backed = true});
  }
}

}  // namespace certalign::widgets
