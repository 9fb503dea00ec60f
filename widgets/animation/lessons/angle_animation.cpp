#include <QObject>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "widgets/animation/lessons/angle_picture.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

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
