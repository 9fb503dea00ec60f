#include <QObject>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

#include "engine/teach/turntable.hpp"
#include "widgets/animation/lessons/angle_views.hpp"
#include "widgets/plots/plot.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// How far each part of a round of the search has got, from 0 to 1.
struct AngleInstant {
  double traced = 1.0;  ///< The cost curve, before the search.
  std::size_t round = 0;
  double chosen = 1.0;  ///< The interval to split is marked.
  double parted = 1.0;  ///< Its halves' lower bounds rise.
  double tested = 1.0;  ///< Their middles are tried, and the best cost falls.
  double pruned = 1.0;  ///< Hopeless intervals turn grey.
};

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

/// The cost curve with a lower bound under each interval, and the tree of the intervals beneath it.
/// `costs` are at evenly spaced angles. Each open interval is offered as a handle.
void paint_angle_search(Canvas& canvas, QRectF rect, const teach::AngleSearch& search,
                        const std::vector<double>& costs, const AngleInstant& now,
                        const Showing& showing) {
  AnglePicture picture(canvas, search, now, showing);
  picture.draw_costs(take_top(rect, 0.66 * rect.height()), costs);
  picture.draw_tree(rect);
}

/// Its beats are the curve, the first guess, each split, and the proof.
class AngleAnimation : public Animation {
 public:
  AngleAnimation(Exercise exercise, teach::AngleSearch search, bool by_hand)
      : exercise_(std::move(exercise)),
        search_(std::move(search)),
        by_hand_(by_hand),
        ends_{6.0, 11.0} {
    for (std::size_t round = 1; round < search_.rounds().size(); ++round) {
      ends_.push_back(ends_.back() +
                      (by_hand ? 1.8 : std::max(2.6, 5.6 - 0.8 * static_cast<double>(round))));
    }
    if (search_.is_done()) {
      ends_.push_back(ends_.back() + 3.0);
    }
    for (int degrees = -180; degrees <= 180; ++degrees) {
      costs_.push_back(search_.table().cost(to_radians(degrees)));
    }
    teach::AngleSearch lowest_first = search_.until(0);
    lowest_first.finish();
    splits_lowest_first_ = lowest_first.rounds().size() - 1;
  }

  double length() const override { return ends_.back(); }
  std::vector<double> animation_steps() const override { return ends_; }

  NamedNumbers marks() const override {
    const auto drops = std::ranges::find_if(
        search_.rounds(), [](const teach::AngleRound& round) { return round.dropped > 0; });
    const auto first_drop = static_cast<std::size_t>(drops - search_.rounds().begin());
    return {{"curve", ends_[0]},
            {"guess", ends_[1]},
            {"drop", ends_[std::min(first_drop + 1, ends_.size() - 1)]}};
  }

  NamedNumbers readings(double time) const override {
    const std::size_t round = instant_at(time).round;
    const std::span rounds = std::span(search_.rounds()).first(round + 1);
    const teach::AngleInterval& best = search_.intervals()[rounds.back().best];
    const double error = std::remainder(best.middle() - search_.table().angle_of(exercise_.truth),
                                        2.0 * std::numbers::pi);
    return {{"splits", round},
            {"open", rounds.back().open},
            {"improvements", std::ranges::count(rounds, true, &teach::AngleRound::improved)},
            {"gap", best.middle_cost - rounds.back().lowest_lower_bound},
            {"angle-error", std::abs(to_degrees(error))}};
  }

  QString caption(double time) const override {
    const std::size_t animation_step = place_among_steps(ends_, time).animation_step;
    if (animation_step == 0) {
      return QObject::tr(
          "Each angle has a cost: 1 for every outlier, and less for one that nearly fits. The "
          "search cannot see this curve.");
    }
    if (animation_step > search_.rounds().size()) {
      return proof_words();
    }
    const bool waits = by_hand_ && animation_step + 1 == ends_.size();
    return (animation_step == 1 ? guess_words() : split_words(animation_step - 1)) +
           (waits ? QObject::tr(" Click a blue interval to split it.") : QString());
  }

  void paint(Canvas& canvas, const QRectF& area, const Showing& showing) const override {
    const AngleInstant now = instant_at(showing.time);
    QRectF rest = area;
    paint_turntable(canvas, take_left(rest, 0.31 * area.width()), exercise_,
                    turntable_at(now, showing.time, canvas.theme), showing.orbit);
    paint_angle_search(canvas, rest, search_, costs_, now, showing);
  }

  Reaction chosen(std::size_t handle, double time) const override {
    const std::size_t round = instant_at(time).round;
    teach::AngleSearch search = search_.until(round);
    if (handle >= search.intervals().size() || !search.intervals()[handle].is_open_after(round)) {
      return {};
    }
    search.split(handle);
    const auto next = std::make_shared<AngleAnimation>(exercise_, std::move(search), true);
    return {.animation = next, .play_from = next->ends_[round + 1]};
  }

 private:
  AngleInstant instant_at(double time) const {
    const auto [animation_step, share] = place_among_steps(ends_, time);
    if (animation_step == 0) {
      return {.traced = std::min(share / 0.85, 1.0), .chosen = 0.0, .parted = 0.0};
    }
    if (animation_step > search_.rounds().size()) {
      return {.round = search_.rounds().size() - 1};
    }
    if (animation_step == 1) {
      return {.chosen = eased(share, 0.0, 0.3), .parted = eased(share, 0.5, 0.8)};
    }
    return {.round = animation_step - 1,
            .chosen = eased(share, 0.0, 0.12),
            .parted = eased(share, 0.15, 0.42),
            .tested = eased(share, 0.48, 0.74),
            .pruned = eased(share, 0.76, 0.95)};
  }

  TurntableState turntable_at(const AngleInstant& now, double time, const Theme& theme) const {
    const auto best_after = [this](std::size_t round) {
      return search_.intervals()[search_.rounds()[round].best].middle();
    };
    TurntableState state;
    if (now.round == 0) {
      state.angle = std::numbers::pi * (2.0 * now.traced - 1.0) * (1.0 - now.chosen);
    } else {
      state.angle = std::lerp(best_after(now.round - 1), best_after(now.round), now.tested);
      const AnimationStepPlace place = place_among_steps(ends_, time);
      if (place.animation_step == now.round + 1 && place.share > 0.1 && place.share < 0.76) {
        state.trial_pose =
            std::lerp(search_.intervals()[2 * now.round - 1].middle(),
                      search_.intervals()[2 * now.round].middle(), eased(place.share, 0.3, 0.5));
      }
    }
    std::size_t fitting = 0;
    for (const double squared : search_.table().squared_residuals(state.angle)) {
      state.pair_colours.push_back(squared <= 1.0 ? theme.inlier : with_alpha(theme.outlier, 0.5));
      fitting += squared <= 1.0 ? 1 : 0;
    }
    state.note = QObject::tr("%1 of %2 fit")
                     .arg(fitting)
                     .arg(count_of(search_.table().size(), "correspondence"));
    return state;
  }

  QString guess_words() const {
    const teach::AngleInterval& all = search_.intervals()[0];
    return QObject::tr(
               "The first guess, no turn, costs %1. All angles have a lower bound of %2: the cost "
               "if each correspondence could have its own angle.")
        .arg(all.middle_cost, 0, 'f', 1)
        .arg(all.lower_bound, 0, 'f', 1);
  }

  QString split_words(std::size_t number) const {
    const teach::AngleRound& round = search_.rounds()[number];
    const teach::AngleInterval& whole = search_.intervals()[round.split];
    const teach::AngleInterval& best = search_.intervals()[round.best];
    QString words = QObject::tr("Split %1 to %2, and try the middle of each half. ")
                        .arg(angle_label(whole.from), angle_label(whole.to));
    words += round.improved ? QObject::tr("%1 is a new best.").arg(angle_label(best.middle()))
                            : QObject::tr("Neither is better.");
    if (round.dropped > 0) {
      return words + QObject::tr(" Pruned, with a lower bound too high to win: %1.")
                         .arg(count_of(round.dropped, "interval"));
    }
    return words + QObject::tr(" Both lower bounds are still too low to prune a half.");
  }

  QString proof_words() const {
    const std::size_t splits = search_.rounds().size() - 1;
    const QString words =
        QObject::tr(
            "No interval is open. After %1, it is proved that no angle beats %2 by more than half "
            "a correspondence.")
            .arg(count_of(splits, "split"),
                 angle_label(search_.intervals()[search_.rounds().back().best].middle()));
    return by_hand_ ? words + QObject::tr(" Always splitting the lowest bound takes %1.")
                                  .arg(splits_lowest_first_)
                    : words;
  }

  Exercise exercise_;
  teach::AngleSearch search_;
  bool by_hand_;
  std::vector<double> ends_;
  std::vector<double> costs_;
  std::size_t splits_lowest_first_ = 0;
};

}  // namespace

SharedAnimation angle_animation(const Exercise& exercise, bool by_hand) {
  teach::AngleSearch search(exercise.turntable());
  if (!by_hand) {
    search.finish();
  }
  return std::make_shared<AngleAnimation>(exercise, std::move(search), by_hand);
}

}  // namespace certalign::widgets
