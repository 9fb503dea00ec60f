#include <QObject>
#include <algorithm>
#include <cmath>

#include "engine/graph/compatibility.hpp"
#include "engine/graph/max_clique.hpp"
#include "widgets/animation/lessons/length_test_views.hpp"

namespace certalign::widgets {
namespace {

constexpr std::size_t slow_tests = 3;

/// Its beats are the tests, the clique, the matrix and the sorting of its rows.
class LengthTestAnimation : public Animation {
 public:
  explicit LengthTestAnimation(Exercise exercise)
      : exercise_(std::move(exercise)), tests_(exercise_.problem) {
    for (std::size_t test = 0; test < tests_.order.size(); ++test) {
      const double seconds =
          test < slow_tests ? 4.5 : std::max(0.12, 2.4 / static_cast<double>(test - 1));
      ends_.push_back((ends_.empty() ? 0.0 : ends_.back()) + seconds);
    }
    for (const double seconds : {3.5, 4.0, 4.0}) {
      ends_.push_back(ends_.back() + seconds);
    }
  }

  double length() const override { return ends_.back(); }
  std::vector<double> animation_steps() const override { return ends_; }

  NamedNumbers marks() const override {
    return {{"rulers", ends_[slow_tests - 1]}, {"graph", ends_[tests_.order.size()]}};
  }

  NamedNumbers readings(double time) const override {
    const LengthTestInstant now = instant_at(time);
    const std::span done = std::span(tests_.order).first(now.tests_done);
    const auto is_right = [this](PairIndex pair) { return exercise_.is_right[pair]; };
    return {{"tests", done.size()},
            {"edges", std::ranges::count_if(
                          done, [this](const TwoPairs& two) { return tests_.agree(two); })},
            {"clique", now.clique > 0.0 ? tests_.clique.size() : 0},
            {"heavy-wrong", tests_.clique.size() - std::ranges::count_if(tests_.clique, is_right)}};
  }

  QString caption(double time) const override {
    const LengthTestInstant now = instant_at(time);
    const std::size_t animation_step = place_among_steps(ends_, time).animation_step;
    if (now.tested && (animation_step < slow_tests || time == picked_at_)) {
      return test_words(*now.tested, now.compared == 1.0);
    }
    if (animation_step < tests_.order.size()) {
      return QObject::tr(
          "Test every two correspondences in this way, and join those that agree. No pose is "
          "needed.");
    }
    const std::array words{
        QObject::tr("Right correspondences all agree with each other: they form a clique. Here the "
                    "largest has %1. Other edges are accidents.")
            .arg(tests_.clique.size()),
        QObject::tr("The same graph as a matrix: a row and a column for each correspondence, and a "
                    "square for each edge."),
        QObject::tr("Put the clique's correspondences first, and it shows as a full block.")};
    return words.at(animation_step - tests_.order.size());
  }

  void paint(Canvas& canvas, const QRectF& area, const Showing& showing) const override {
    const LengthTestInstant now = instant_at(showing.time);
    QRectF rest = area;
    paint_lengths(canvas, take_left(rest, 0.62 * area.width()), exercise_, tests_, now, showing);
    paint_graph(canvas, rest, tests_, now, showing);
  }

  Reaction chosen(std::size_t handle, double time) const override {
    const auto pair = static_cast<PairIndex>(handle);
    const TwoPairs before = instant_at(time).tested.value_or(tests_.order[0]);
    const auto next = std::make_shared<LengthTestAnimation>(exercise_);
    next->picked_ = {before[before[1] == pair ? 0 : 1], pair};
    next->picked_at_ = time;
    return {.animation = next, .play_from = time, .play_until = time};
  }

 private:
  LengthTestInstant instant_at(double time) const {
    const auto [animation_step, share] = place_among_steps(ends_, time);
    const std::size_t tests = tests_.order.size();
    const double beyond = static_cast<double>(animation_step) - static_cast<double>(tests) + share;
    LengthTestInstant now{.tests_done = std::min(animation_step + (share >= 0.75 ? 1 : 0), tests),
                          .clique = eased(beyond, 0.0, 0.4),
                          .matrix = eased(beyond, 1.1, 1.8),
                          .sorted = eased(beyond, 2.1, 2.8)};
    if (time == picked_at_) {
      now.tested = picked_;
    } else if (animation_step < tests) {
      now.tested = tests_.order[animation_step];
      now.laid = animation_step < slow_tests ? eased(share, 0.05, 0.3) : 1.0;
      now.compared = animation_step < slow_tests ? eased(share, 0.42, 0.68) : 1.0;
    }
    return now;
  }

  QString test_words(const TwoPairs& two, bool is_compared) const {
    const QString names = QObject::tr("%1 and %2").arg(two[0] + 1).arg(two[1] + 1);
    if (!is_compared) {
      return QObject::tr(
                 "Take correspondences %1. Measure between their source points, and between their "
                 "target points.")
          .arg(names);
    }
    return tests_.agree(two) ? QObject::tr(
                                   "The lengths are equal, within the noise. So correspondences %1 "
                                   "could both be right.")
                                   .arg(names)
                             : QObject::tr(
                                   "The lengths differ, and no rigid motion stretches. So "
                                   "correspondences %1 cannot both be right.")
                                   .arg(names);
  }

  Exercise exercise_;
  LengthTests tests_;
  std::vector<double> ends_;
  TwoPairs picked_{};
  std::optional<double> picked_at_;  ///< The viewer's own test lasts until the time moves.
};

}  // namespace

LengthTests::LengthTests(const ProblemEvent& problem)
    : graph(graph::build_compatibility(*problem.pairs, {.threshold = problem.threshold})
                .value()
                .graph),
      clique(graph::max_clique(graph).vertices) {
  const Correspondences& pairs = *problem.pairs;
  for (PairIndex first = 0; first < pairs.size(); ++first) {
    for (PairIndex second = first + 1; second < pairs.size(); ++second) {
      order.push_back({first, second});
    }
  }
  // Long rulers, and a large difference, are the easiest to see.
  const auto plainness = [&](const TwoPairs& two, bool should_agree) {
    const double length = (pairs.source[two[0]] - pairs.source[two[1]]).norm();
    const double other = (pairs.target[two[0]] - pairs.target[two[1]]).norm();
    const bool suits = should_agree ? in_clique(two[0]) && in_clique(two[1]) : !agree(two);
    return suits ? std::min(length, other) + std::abs(length - other) * 0.8 : 0.0;
  };
  for (auto next = order.begin(); next != order.begin() + slow_tests; ++next) {
    const bool should_agree = next != order.begin() + 1;
    const auto plainest = std::ranges::max_element(
        next, order.end(), {}, [&](const TwoPairs& two) { return plainness(two, should_agree); });
    std::rotate(next, plainest, plainest + 1);
  }
}

bool LengthTests::in_clique(PairIndex pair) const {
  return std::ranges::binary_search(clique, pair);
}

SharedAnimation length_test_animation(const Exercise& exercise) {
  return std::make_shared<LengthTestAnimation>(exercise);
}

}  // namespace certalign::widgets
