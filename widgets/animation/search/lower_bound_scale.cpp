#include "widgets/animation/search/lower_bound_scale.hpp"

#include <QLocale>
#include <QObject>
#include <algorithm>
#include <cmath>

#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr double finest_gap = 0.01;
constexpr double most_dots = 400.0;

class LowerBoundScale {
 public:
  LowerBoundScale(const Canvas& canvas, const QRectF& room, const SearchInstant& now)
      : canvas_(canvas),
        now_(now),
        band_(room.adjusted(22.0, 2.0, -22.0, -20.0)),
        best_x_(band_.right() - 0.13 * band_.width()),
        widest_gap_(std::max(static_cast<double>(now.timeline.problem.pairs->size()), 1.0)) {}

  void draw() const {
    const Theme& theme = canvas_.theme;
    const double gap = std::max(now_.best_cost - now_.lower_bound, 0.0);
    const double lower_bound_x = x_below(gap);
    canvas_.box({QPointF(best_x_, band_.top()), band_.bottomRight()},
                with_alpha(theme.undecided, 0.1));
    canvas_.box({QPointF(lower_bound_x, band_.top()), QPointF(best_x_, band_.bottom())},
                with_alpha(theme.bound, 0.12));
    draw_ticks();
    canvas_.line({lower_bound_x, band_.top()}, {lower_bound_x, band_.bottom()}, theme.bound, 3.0);
    canvas_.line({best_x_, band_.top()}, {best_x_, band_.bottom() + 4.0}, theme.cost, 3.0);
    draw_dots();
    const bool has_room = lower_bound_x > band_.left() + 170.0;
    canvas_.label({lower_bound_x + (has_room ? -6.0 : 6.0), band_.center().y()},
                  has_room ? Qt::AlignLeft : Qt::AlignRight,
                  QObject::tr("lower bound %1").arg(cost_label(now_.lower_bound)),
                  {.colour = theme.bound, .bold = true, .backed = !has_room});
    canvas_.label({best_x_ - 22.0, band_.bottom() + 2.0}, Qt::AlignRight | Qt::AlignBottom,
                  QObject::tr("best cost %1").arg(cost_label(now_.best_cost)),
                  {.colour = theme.cost, .bold = true});
    canvas_.painter.setClipping(false);
    canvas_.label({0.5 * (best_x_ + band_.right()), band_.top()}, Qt::AlignTop,
                  now_.timeline.space ? QObject::tr("pruned") : QString(), {.colour = theme.muted});
  }

 private:
  double share_of(double pairs) const {
    return std::clamp(
        std::log(std::max(pairs, finest_gap) / finest_gap) / std::log(widest_gap_ / finest_gap),
        0.0, 1.0);
  }

  double x_below(double pairs) const { return std::lerp(best_x_, band_.left(), share_of(pairs)); }

  /// What has been proved of every pose holds for a cell too.
  double x_of(const CellRecord& cell) const {
    return x_below(now_.best_cost - std::max(now_.in_pairs(cell.lower_bound), now_.lower_bound));
  }

  void draw_ticks() const {
    canvas_.line(band_.bottomLeft(), band_.bottomRight(), canvas_.theme.grid);
    for (int power = -1; std::pow(10.0, power) <= std::min(widest_gap_, now_.best_cost); ++power) {
      const double pairs = std::pow(10.0, power);
      const QPointF foot(x_below(pairs), band_.bottom());
      canvas_.line(foot, foot + QPointF(0.0, 4.0), canvas_.theme.muted);
      canvas_.label(foot + QPointF(0.0, 3.0), Qt::AlignBottom, cost_label(now_.best_cost - pairs),
                    {.colour = canvas_.theme.muted, .size = 12.0});
    }
  }

  void draw_dots() const {
    const Theme& theme = canvas_.theme;
    const auto count = static_cast<double>(now_.cells.size());
    const double radius = std::clamp(16.0 / std::sqrt(count + 1.0), 2.0, 5.5);
    for (const CellLook& look : now_.cells) {
      const teach::CellLife& cell = now_.timeline.cells[look.place];
      const bool is_tested = now_.tested && now_.tested->id == cell.record.id;
      if (!is_tested && std::fmod(7.0 * look.luck, 1.0) * count > most_dots) {
        continue;
      }
      const double above = now_.in_pairs(cell.record.lower_bound) - now_.best_cost;
      const double dropped_x = std::lerp(best_x_ + 8.0, band_.right() - 8.0, share_of(above));
      const bool is_born_dropped = cell.ended == cell.born && cell.record.fate != CellFate::split;
      const double own_x =
          is_born_dropped ? dropped_x : std::lerp(x_of(cell.record), dropped_x, look.dimmed);
      const QPointF place(
          std::lerp(x_of(now_.origin_of(look).record), own_x, look.parted),
          std::lerp(band_.top() + 6.0, band_.bottom() - 6.0, std::fmod(look.luck + 0.5, 1.0)));
      canvas_.dot(
          place, is_tested ? 5.5 : radius,
          with_alpha(mixed(theme.bound, theme.undecided, look.dimmed), 0.8 * (1.0 - look.gone)),
          is_tested ? theme.selection : QColor(), 2.0);
    }
  }

  const Canvas& canvas_;
  const SearchInstant& now_;
  QRectF band_;
  double best_x_;
  double widest_gap_;
};

}  // namespace

QString cost_label(double pairs) { return QLocale(QLocale::English).toString(pairs, 'f', 2); }

void paint_lower_bounds(const Canvas& canvas, const QRectF& rect, const SearchInstant& now) {
  const double gap = std::max(now.best_cost - now.lower_bound, 0.0);
  QString note;
  if (now.timeline.space && now.time > now.timeline.space->from) {
    note = now.open_cells == 0
               ? QObject::tr("no cell is open")
               : QObject::tr("%1, with %2 of all poses. A dot is a cell, at its lower bound")
                     .arg(count_of(now.open_cells, "open cell"), percent_label(now.share_left));
  }
  const QRectF room = canvas.pane(rect, QObject::tr("Gap %1").arg(cost_label(gap)), note);
  LowerBoundScale(canvas, room, now).draw();
}

}  // namespace certalign::widgets
