#include "widgets/animation/lessons/angle_picture.hpp"

#include <QObject>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "widgets/plots/plot_axis.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

using teach::AngleInterval;

class AnglePicture {
 public:
  AnglePicture(Canvas& canvas, const teach::AngleSearch& search, const AngleInstant& now,
               const Showing& showing)
      : canvas_(canvas),
        theme_(canvas.theme),
        search_(search),
        intervals_(search.intervals()),
        now_(now),
        round_(search.rounds()[now.round]),
        pointed_(showing.pointed) {}

  void draw_costs(const QRectF& rect, const std::vector<double>& costs) {
    const QRectF room = canvas_.pane(rect, QObject::tr("Cost of each angle"), gap_note());
    const double top = std::ranges::max(costs);
    // The chart follows the lowest lower bound up, so that the last steps stay as large as the
    // first.
    const double bottom = std::lerp(intervals_[0].lower_bound, lowest_lower_bound(), 0.8);
    const double span = std::max(top - bottom, 1.0);
    chart_ = {.area = room.adjusted(46.0, 4.0, -104.0, -20.0),
              .low = bottom - 0.1 * span,
              .high = top + 0.05 * span};
    chart_.draw_axis(canvas_);
    for (const double cost :
         PlotAxis{.from = chart_.low, .to = chart_.high, .whole_numbers = true}.ticks(5)) {
      const QPointF left = chart_.place_of(-std::numbers::pi, cost);
      canvas_.line(left, chart_.place_of(std::numbers::pi, cost), with_alpha(theme_.grid, 0.6));
      canvas_.label(left, Qt::AlignLeft, number_label(cost),
                    {.colour = theme_.muted, .size = 12.0});
    }
    for_each_leaf([this](std::size_t interval) { draw_floor(interval); });
    const QPolygonF curve = chart_.curve_of(costs);
    const QPolygonF traced =
        curve.first(std::max(qRound(now_.traced * static_cast<double>(curve.size())), 1));
    canvas_.curve(traced, theme_.text, 2.0);
    if (now_.traced < 1.0) {
      canvas_.dot(traced.back(), 6.0, theme_.source, theme_.surface);
    } else if (now_.chosen > 0.0 || now_.round > 0) {
      draw_tests();
    }
  }

  void draw_tree(const QRectF& rect) {
    const QRectF room = canvas_.pane(rect, QObject::tr("Tree"),
                                     now_.round > 0 ? count_of(now_.round, "split") : QString());
    if (now_.traced < 1.0) {
      return;
    }
    const int deepest = std::ranges::max(intervals_, {}, &AngleInterval::depth).depth;
    const double row_height = (rect.height() - 32.0) / std::max(deepest, 6);
    canvas_.painter.setClipRect(rect);
    const auto place_of = [&](const AngleInterval& interval) {
      return QPointF(chart_.place_of(interval.middle(), 0.0).x(),
                     rect.top() + 16.0 + row_height * interval.depth);
    };
    const auto grown = [&](const AngleInterval& interval) {
      return point_between(place_of(intervals_[interval.parent]), place_of(interval),
                           growth_of(interval));
    };
    const std::size_t count = 2 * now_.round + 1;
    for (const AngleInterval& interval : std::span(intervals_).first(count)) {
      canvas_.line(place_of(intervals_[interval.parent]), grown(interval),
                   with_alpha(theme_.muted, 0.7), 1.3);
    }
    for (std::size_t place = 0; place < count; ++place) {
      draw_node(place, grown(intervals_[place]));
    }
    draw_key(room);
  }

 private:
  double growth_of(const AngleInterval& interval) const {
    return interval.born == now_.round ? now_.parted : 1.0;
  }

  double greyness_of(const AngleInterval& interval) const {
    return interval.dropped == now_.round ? now_.pruned
                                          : static_cast<double>(interval.dropped < now_.round);
  }

  QColor colour_of(std::size_t place) const {
    const AngleInterval& interval = intervals_[place];
    const bool is_chosen = now_.round > 0 && interval.born == now_.round;
    const double marked = pointed_ == place && interval.is_open_after(now_.round) ? 1.0
                          : is_chosen ? now_.chosen - now_.tested
                                      : 0.0;
    return mixed(mixed(theme_.bound, theme_.selection, marked), theme_.undecided,
                 greyness_of(interval));
  }

  template <typename Visit>
  void for_each_leaf(Visit visit) const {
    for (std::size_t place = 0; place <= 2 * now_.round && now_.traced == 1.0; ++place) {
      if (intervals_[place].split > now_.round) {
        visit(place);
      }
    }
  }

  double between_rounds(double share,
                        const std::function<double(const teach::AngleRound&)>& value) const {
    return std::lerp(value(search_.rounds()[std::max<std::size_t>(now_.round, 1) - 1]),
                     value(round_), share);
  }

  double best_cost() const {
    return between_rounds(now_.tested, [this](const teach::AngleRound& round) {
      return intervals_[round.best].middle_cost;
    });
  }

  double lowest_lower_bound() const {
    return between_rounds(now_.parted, &teach::AngleRound::lowest_lower_bound);
  }

  QString gap_note() const {
    return now_.round > 0 || now_.parted > 0.0
               ? QObject::tr("gap %1").arg(best_cost() - lowest_lower_bound(), 0, 'f', 1)
               : QString();
  }

  void draw_floor(std::size_t place) {
    const AngleInterval& interval = intervals_[place];
    const double was = place == 0 ? chart_.low : intervals_[interval.parent].lower_bound;
    const QPointF left =
        chart_.place_of(interval.from, std::lerp(was, interval.lower_bound, growth_of(interval)));
    const QPointF foot = chart_.place_of(interval.to, chart_.low);
    const QRectF bar = QRectF(left, foot).adjusted(0.7, 0.0, -0.7, 0.0);
    const QColor colour = colour_of(place);
    const double presence = place == 0 ? now_.parted : 1.0;
    canvas_.box(bar, with_alpha(colour, presence * std::lerp(0.3, 0.13, greyness_of(interval))));
    canvas_.line(bar.topLeft(), bar.topRight(), with_alpha(colour, presence), 3.0);
    if (bar.width() > 70.0 && interval.born == now_.round && now_.parted > 0.0) {
      canvas_.label({bar.center().x(), bar.top() - 2.0},
                    bar.height() > 30.0 ? Qt::AlignBottom : Qt::AlignTop,
                    QObject::tr("bound %1").arg(interval.lower_bound, 0, 'f', 1),
                    {.colour = with_alpha(colour, now_.parted), .bold = true});
    }
    if (interval.is_open_after(now_.round)) {
      canvas_.offer(place, QRectF(QPointF(left.x(), chart_.area.top()), foot));
    }
  }

  void draw_tests() const {
    for (const AngleInterval& interval : std::span(intervals_).first(2 * now_.round + 1)) {
      const bool is_new = interval.born == now_.round && now_.round > 0;
      canvas_.dot(chart_.place_of(interval.middle(), interval.middle_cost),
                  is_new ? 5.0 * std::min(3.0 * now_.tested, 1.0) : 2.5,
                  is_new ? theme_.selection : theme_.text);
    }
    const double best = best_cost();
    const double angle = between_rounds(now_.tested, [this](const teach::AngleRound& round) {
      return intervals_[round.best].middle();
    });
    const QPointF right = chart_.place_of(std::numbers::pi, best);
    const double drawn = now_.round == 0 ? now_.chosen : 1.0;
    canvas_.line(point_between(right, chart_.place_of(-std::numbers::pi, best), drawn), right,
                 theme_.cost, 2.0, Qt::DashLine);
    canvas_.dot(chart_.place_of(angle, best), 6.0, theme_.cost, theme_.surface);
    canvas_.label(right, Qt::AlignRight, QObject::tr("best %1").arg(best, 0, 'f', 1),
                  {.colour = theme_.cost, .bold = true});
    if (now_.round > 0) {
      QPointF lower_bound = chart_.place_of(std::numbers::pi, lowest_lower_bound());
      canvas_.line(chart_.place_of(-std::numbers::pi, lowest_lower_bound()), lower_bound,
                   theme_.bound, 1.0, Qt::DotLine);
      lower_bound.setY(std::max(lower_bound.y(), right.y() + 17.0));
      canvas_.label(lower_bound, Qt::AlignRight,
                    QObject::tr("lowest %1").arg(lowest_lower_bound(), 0, 'f', 1),
                    {.colour = theme_.bound, .bold = true});
    }
  }

  void draw_node(std::size_t place, QPointF centre) {
    const AngleInterval& interval = intervals_[place];
    if (interval.split <= now_.round) {
      const bool is_chosen = interval.split == now_.round && now_.tested < 1.0;
      canvas_.dot(centre, is_chosen ? 6.0 : 3.5, theme_.surface,
                  is_chosen ? theme_.selection : theme_.muted);
      return;
    }
    const double radius = std::lerp(6.0, 3.5, greyness_of(interval)) * growth_of(interval);
    canvas_.dot(centre, radius, colour_of(place));
    if (interval.is_open_after(now_.round)) {
      canvas_.offer(place, QRectF(centre - QPointF(7.0, 7.0), QSizeF(14.0, 14.0)));
    }
  }

  void draw_key(const QRectF& room) const {
    QPointF place(room.right() - 84.0, room.top() + 4.0);
    for (const auto& [fill, edge, text] :
         {std::tuple(theme_.surface, theme_.muted, QObject::tr("split")),
          std::tuple(theme_.bound, QColor(), QObject::tr("open")),
          std::tuple(theme_.undecided, QColor(), QObject::tr("dropped"))}) {
      canvas_.dot(place, 4.5, fill, edge);
      canvas_.label(place + QPointF(5.0, 0.0), Qt::AlignRight, text, {.colour = theme_.text});
      place.ry() += 20.0;
    }
  }

  Canvas& canvas_;
  const Theme& theme_;
  const teach::AngleSearch& search_;
  const std::vector<AngleInterval>& intervals_;
  const AngleInstant& now_;
  const teach::AngleRound& round_;
  std::optional<std::size_t> pointed_;
  AngleChart chart_;
};

}  // namespace

void paint_angle_search(Canvas& canvas, QRectF rect, const teach::AngleSearch& search,
                        const std::vector<double>& costs, const AngleInstant& now,
                        const Showing& showing) {
  AnglePicture picture(canvas, search, now, showing);
  picture.draw_costs(take_top(rect, 0.66 * rect.height()), costs);
  picture.draw_tree(rect);
}

}  // namespace certalign::widgets
