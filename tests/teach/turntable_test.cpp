#include "engine/teach/turntable.hpp"

#include "engine/geometry/fitting/cost.hpp"
#include "engine/teach/angle_descent.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

class TurntableTest : public QObject {
  Q_OBJECT

  static synthetic::Problem turning(std::uint64_t seed) {
    return synthetic::generate_problem({.pairs = 20,
                                        .outliers = 0.6,
                                        .threshold = 0.15,
                                        .motion = Motion::axis,
                                        .axis = Vector3(0.6, 0.0, 0.8),
                                        .shape = synthetic::SourceShape::centred_figure,
                                        .translation = 0.0,
                                        .clutter = synthetic::Clutter::box,
                                        .seed = seed});
  }

  /// By moving the points, which the turntable never does.
  static double cost_of_turn(const synthetic::Problem& problem, double angle) {
    const Pose pose{.rotation = rotation_from_vector(angle * problem.model.axis)};
    return cost_in_pairs(support_for(problem.pairs, pose, problem.threshold).cost,
                         problem.threshold);
  }

 private slots:
  void a_lower_bound_lies_under_its_interval_and_closes_on_the_cost() {
    for (const std::uint64_t seed : seeds(40)) {
      const synthetic::Problem problem = turning(seed);
      const teach::Turntable table(problem.pairs, problem.threshold, problem.model.axis);
      Random random(seed);
      const double from = random.uniform(-pi, pi);
      const double to = std::lerp(from, pi, std::pow(random.uniform(), 3));
      for (int sample = 0; sample <= 200; ++sample) {
        const double angle = std::lerp(from, to, sample / 200.0);
        const double cost = cost_of_turn(problem, angle);
        QVERIFY2(table.lower_bound(from, to) <= cost + 1e-9, at_seed(seed));
        CHECK_NEAR(table.lower_bound(angle - 1e-9, angle + 1e-9), cost, 1e-6);
      }
    }
  }

  void splitting_in_any_order_proves_the_best_angle() {
    for (const std::uint64_t seed : seeds(20)) {
      const synthetic::Problem problem = turning(seed);
      teach::AngleSearch search({problem.pairs, problem.threshold, problem.model.axis});
      Random random(seed);
      while (!search.is_done() && search.rounds().size() < seed % 8) {
        const std::size_t interval = random.index(search.intervals().size());
        if (search.intervals()[interval].is_open_after(search.rounds().size() - 1)) {
          search.split(interval);
        }
      }
      search.finish();
      double least = 1e9;
      for (int tenth = -1800; tenth < 1800; ++tenth) {
        least = std::min(least, cost_of_turn(problem, to_radians(0.1 * tenth)));
      }
      for (const teach::AngleRound& round : search.rounds()) {
        QVERIFY2(round.lowest_lower_bound <= least + 1e-9, at_seed(seed));
      }
      const double best = search.intervals()[search.rounds().back().best].middle();
      QVERIFY2(cost_of_turn(problem, best) <= least + teach::AngleSearch::tolerance, at_seed(seed));
    }
  }

  void fracgm_lays_each_surrogate_over_its_landscape() {
    for (const std::uint64_t seed : seeds(5)) {
      const synthetic::Problem problem = turning(seed);
      const auto rounds = teach::descend({problem.pairs, problem.threshold, problem.model.axis},
                                         teach::DescentMethod::fracgm);
      QVERIFY(rounds.size() > 1);
      for (const teach::DescentRound& round : std::span(rounds).subspan(1)) {
        QVERIFY2(std::ranges::equal(
                     round.surrogate, round.landscape,
                     [](double surrogate, double land) { return surrogate >= land - 1e-9; }),
                 at_seed(seed));
      }
    }
  }

  void tiny_weights_are_shown_by_their_ratios() {
    QCOMPARE(teach::relative_weights(std::vector{0x1p-20F, 0x1p-20F, 0x1p-22F, 0.0F}),
             (std::vector{1.0F, 1.0F, 0.25F, 0.0F}));
    QCOMPARE(teach::relative_weights(std::vector{0.0F}), std::vector{0.0F});
  }
};

const bool turntable_registered = registered<TurntableTest>();

}  // namespace certalign::test

#include "turntable_test.moc"
