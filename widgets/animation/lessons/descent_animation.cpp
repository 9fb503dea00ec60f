#include <QObject>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "widgets/animation/lessons/angle_views.hpp"

namespace certalign::widgets {
namespace {

constexpr int places_to_drop = 120;
constexpr double full_turn = 2.0 * std::numbers::pi;

std::vector<double> values_between(std::vector<double> from, const std::vector<double>& to,
                                   double share) {
  std::ranges::transform(from, to, from.begin(),
                         [=](double a, double b) { return std::lerp(a, b, share); });
  return from;
}

/// With its landscape and loss from 0 to 1 and its weights relative, so that rounds can be blended.
teach::DescentRound rescaled(teach::DescentRound round) {
  const auto [low, high] = std::ranges::minmax(round.landscape);
  for (std::vector<double>* curve : {&round.landscape, &round.surrogate}) {
    std::ranges::for_each(
        *curve, [&](double& value) { value = (value - low) / std::max(high - low, 1e-300); });
  }
  std::ranges::for_each(round.loss, [top = round.loss.back()](double& value) { value /= top; });
  std::ranges::copy(
      teach::relative_weights(std::vector<float>(round.weights.begin(), round.weights.end())),
      round.weights.begin());
  return round;
}

/// Its beats are the rounds, and then a rest.
class DescentAnimation : public Animation {
 public:
  DescentAnimation(Exercise exercise, teach::DescentMethod method, std::optional<double> start)
      : exercise_(std::move(exercise)), method_(method), is_dropped_(start.has_value()) {
    const teach::Turntable table = exercise_.turntable();
    true_angle_ = table.angle_of(exercise_.truth);
    std::ranges::transform(teach::descend(table, method, start), std::back_inserter(rounds_),
                           rescaled);
    ends_ = {is_dropped_ ? 0.7 : 4.0};
    for (std::size_t round = 1; round < rounds_.size(); ++round) {
      const auto number = static_cast<double>(round);
      ends_.push_back(ends_.back() + (is_dropped_ ? std::min(0.6, 2.0 / number)
                                      : shows_surrogate()
                                          ? 7.0 / (number + 0.5)
                                          : std::max(0.6, 3.0 / (number * number))));
    }
    ends_.push_back(ends_.back() + 1.5);
  }

  double length() const override { return ends_.back(); }
  std::vector<double> animation_steps() const override { return ends_; }
  NamedNumbers marks() const override { return {{"squares", ends_[0]}}; }

  NamedNumbers readings(double time) const override {
    const teach::DescentRound now = round_at(time);
    NamedNumbers numbers{
        {"angle-error", error_of(now.angle)}, {"heavy-right", 0.0}, {"heavy-wrong", 0.0}};
    for (std::size_t pair = 0; pair < now.weights.size(); ++pair) {
      numbers[exercise_.is_right[pair] ? "heavy-right" : "heavy-wrong"] +=
          now.weights[pair] >= 0.5 ? 1.0 : 0.0;
    }
    return numbers;
  }

  QString caption(double time) const override {
    const std::size_t animation_step = place_among_steps(ends_, time).animation_step;
    if (animation_step == rounds_.size()) {
      const double error = error_of(rounds_.back().angle);
      return error < 5.0
                 ? QObject::tr("The iterate has reached the global minimum: the true angle.")
                 : QObject::tr(
                       "The iterate stops in a local minimum %1 from the true angle, and cannot "
                       "tell that there is a lower one.")
                       .arg(angle_label(to_radians(error)));
    }
    if (is_dropped_) {
      return QObject::tr("From where it starts, the iterate can only move to a lower cost.");
    }
    if (animation_step == 0) {
      return QObject::tr(
          "Least squares has one minimum, which is found from any start. But wrong correspondences "
          "have as much weight as right ones.");
    }
    if (shows_surrogate()) {
      return QObject::tr(
          "The cost stays the same. Each step takes a quadratic surrogate that touches it at the "
          "current angle, and moves to the surrogate's minimum.");
    }
    return 2 * animation_step < rounds_.size()
               ? QObject::tr(
                     "The loss bends a little at a time, so that large residuals count for less. "
                     "The minimum moves, and the angle follows it.")
               : QObject::tr(
                     "Local minima appear, but the iterate is already inside one. Large residuals "
                     "lose the last of their weight.");
  }

  void paint(Canvas& canvas, const QRectF& area, const Showing& showing) const override {
    const teach::DescentRound now = round_at(showing.time);
    TurntableState state{.angle = now.angle, .note = QObject::tr("a bolder line has more weight")};
    for (std::size_t pair = 0; pair < now.weights.size(); ++pair) {
      state.pair_colours.push_back(
          with_alpha(exercise_.is_right[pair] ? canvas.theme.inlier : canvas.theme.outlier,
                     std::lerp(0.1, 1.0, now.weights[pair])));
    }
    QRectF rest = area;
    paint_turntable(canvas, take_left(rest, 0.31 * area.width()), exercise_, state, showing.orbit);
    draw_landscape(canvas, take_top(rest, 0.68 * rest.height()), now, showing);
    draw_loss(canvas, take_left(rest, 0.36 * rest.width()), now);
    draw_weights(canvas, rest, now);
  }

  Reaction chosen(std::size_t handle, double /*time*/) const override {
    return {.animation = std::make_shared<DescentAnimation>(exercise_, method_, drop_angle(handle)),
            .play_from = 0.0};
  }

 private:
  static double drop_angle(std::size_t place) {
    return full_turn * ((static_cast<double>(place) + 0.5) / places_to_drop - 0.5);
  }
  bool shows_surrogate() const { return method_ == teach::DescentMethod::fracgm && !is_dropped_; }
  double error_of(double angle) const {
    return std::abs(to_degrees(std::remainder(angle - true_angle_, full_turn)));
  }

  teach::DescentRound round_at(double time) const {
    const auto [animation_step, share] = place_among_steps(ends_, time);
    teach::DescentRound now = rounds_[std::min(animation_step, rounds_.size() - 1)];
    if (animation_step == 0 && !is_dropped_) {
      // Any start would do. This one has a long way to roll.
      now.angle += std::copysign(2.0, -now.angle) * (1.0 - eased(share, 0.15, 0.85));
    } else if (animation_step > 0 && animation_step < rounds_.size()) {
      const teach::DescentRound& last = rounds_[animation_step - 1];
      const double bent = shows_surrogate() ? eased(share, 0.0, 0.4) : share;
      const double rolled = shows_surrogate() ? eased(share, 0.55, 0.95) : share;
      now = {.weights = values_between(last.weights, now.weights, bent),
             .landscape = values_between(last.landscape, now.landscape, bent),
             .surrogate = values_between(animation_step == 1 ? last.landscape : last.surrogate,
                                         now.surrogate, bent),
             .loss = values_between(last.loss, now.loss, bent),
             .angle = last.angle + rolled * std::remainder(now.angle - last.angle, full_turn)};
    }
    now.angle = std::remainder(now.angle, full_turn);
    return now;
  }

  static QPointF place_on(const QPolygonF& curve, double angle) {
    const double place = (angle / full_turn + 0.5) * static_cast<double>(curve.size() - 1);
    const qsizetype below =
        std::clamp<qsizetype>(static_cast<qsizetype>(place), 0, curve.size() - 2);
    return point_between(curve[below], curve[below + 1], place - static_cast<double>(below));
  }

  void draw_landscape(Canvas& canvas, const QRectF& rect, const teach::DescentRound& now,
                      const Showing& showing) const {
    const Theme& theme = canvas.theme;
    const std::size_t animation_step =
        std::min(place_among_steps(ends_, showing.time).animation_step, rounds_.size() - 1);
    const QRectF room = canvas.pane(
        rect, QObject::tr("Landscape"),
        QObject::tr("the sum of all the losses at each angle, step %1").arg(animation_step + 1));
    const AngleChart chart{
        .area = room.adjusted(30.0, 4.0, -30.0, -20.0), .low = -0.12, .high = 1.22};
    const QPolygonF ground = chart.curve_of(now.landscape);
    canvas.shape(QPolygonF(ground) << chart.area.bottomRight() << chart.area.bottomLeft(),
                 with_alpha(theme.undecided, 0.18));
    canvas.curve(ground, theme.text, 2.0);
    chart.draw_axis(canvas);
    const QPointF top = chart.place_of(true_angle_, chart.high);
    canvas.line(top, chart.place_of(true_angle_, chart.low), theme.inlier, 1.5, Qt::DashLine);
    canvas.label(top, Qt::AlignBottom | Qt::AlignRight, QObject::tr("true angle"),
                 {.colour = theme.good, .bold = true, .backed = true});
    if (shows_surrogate() && animation_step > 0) {
      canvas.curve(chart.curve_of(now.surrogate), theme.selection, 2.0);
    }
    if (showing.pointed) {
      canvas.dot(place_on(ground, drop_angle(*showing.pointed)) - QPointF(0.0, 10.0), 9.0, {},
                 theme.cost);
    }
    const double fall = is_dropped_ ? 60.0 * (1.0 - eased(showing.time, 0.0, ends_[0])) : 0.0;
    const QPointF ball = place_on(ground, now.angle) - QPointF(0.0, 10.0 + fall);
    canvas.dot(ball, 10.0, theme.cost, theme.surface);
    canvas.dot(ball - QPointF(3.0, 3.5), 2.8, with_alpha(Qt::white, 0.6));
    const double width = chart.area.width() / places_to_drop;
    for (int place = 0; place < places_to_drop; ++place) {
      canvas.offer(place,
                   QRectF(chart.area.left() + place * width, room.top(), width, room.height()));
    }
  }

  static void draw_loss(const Canvas& canvas, const QRectF& rect, const teach::DescentRound& now) {
    const QRectF room = canvas.pane(rect, QObject::tr("Loss"), QObject::tr("of one residual"));
    const AngleChart chart{.area = room.adjusted(16.0, 4.0, -16.0, -20.0)};
    const Lettering muted{.colour = canvas.theme.muted, .size = 12.0};
    canvas.line(chart.area.bottomLeft(), chart.area.bottomRight(), canvas.theme.muted);
    canvas.label(chart.area.bottomLeft(), Qt::AlignBottom | Qt::AlignRight, QObject::tr("fits"),
                 muted);
    canvas.label(chart.area.bottomRight(), Qt::AlignBottom | Qt::AlignLeft,
                 QObject::tr("large residual"), muted);
    canvas.curve(chart.curve_of(now.loss), canvas.theme.text, 2.0);
  }

  void draw_weights(const Canvas& canvas, const QRectF& rect,
                    const teach::DescentRound& now) const {
    const QRectF bars =
        canvas.pane(rect, QObject::tr("Weights"), QObject::tr("one bar for each correspondence"))
            .adjusted(16.0, 4.0, -16.0, -20.0);
    const double width = bars.width() / static_cast<double>(now.weights.size() + 1);
    double left = bars.left();
    for (const bool is_right : {true, false}) {
      const QColor colour = is_right ? canvas.theme.inlier : canvas.theme.outlier;
      const double start = left;
      for (std::size_t pair = 0; pair < now.weights.size(); ++pair) {
        if (exercise_.is_right[pair] == is_right) {
          const double height = 1.0 + (bars.height() - 1.0) * now.weights[pair];
          canvas.box({left, bars.bottom() - height, 0.8 * width, height}, with_alpha(colour, 0.8));
          left += width;
        }
      }
      canvas.label({0.5 * (start + left), bars.bottom()}, Qt::AlignBottom,
                   is_right ? QObject::tr("right") : QObject::tr("wrong"),
                   {.colour = canvas.theme.muted, .size = 12.0});
      left += width;
    }
  }

  Exercise exercise_;
  teach::DescentMethod method_;
  bool is_dropped_;
  double true_angle_ = 0.0;
  std::vector<teach::DescentRound> rounds_;
  std::vector<double> ends_;
};

}  // namespace

SharedAnimation descent_animation(const Exercise& exercise, teach::DescentMethod method) {
  return std::make_shared<DescentAnimation>(exercise, method, std::nullopt);
}

}  // namespace certalign::widgets
