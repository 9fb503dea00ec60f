#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/solvers/teaser/invariants.hpp"
#include "tests/solvers/solving.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

/// FGR, the papers' lesser variants, and a noise bound for each pair.
class VariantsTest : public QObject {
  Q_OBJECT

  static std::string rows_text(const Pose& pose) {
    std::string text;
    for (int entry = 0; entry < 12; ++entry) {
      text += (entry == 0 ? "" : ",") + exact_text(pose.matrix()(entry / 4, entry % 4));
    }
    return text;
  }

 private slots:
  void each_withstands_its_share_of_outliers_data() {
    QTest::addColumn<QString>("solver");
    QTest::addColumn<QString>("name");
    QTest::addColumn<QString>("value");
    QTest::addColumn<double>("outliers");
    QTest::newRow("fgr") << "fgr" << "tuple-test" << "on" << 0.8;
    QTest::newRow("fgr alone") << "fgr" << "tuple-test" << "off" << 0.5;
    QTest::newRow("consensus") << "teaser" << "voting" << "consensus" << 0.9;
    QTest::newRow("decoupled") << "fracgm" << "structure" << "decoupled" << 0.6;
    QTest::newRow("no seed") << "iron" << "heuristic" << "rt-gnc-star" << 0.6;
  }

  void each_withstands_its_share_of_outliers() {
    QFETCH(QString, solver);
    QFETCH(QString, name);
    QFETCH(QString, value);
    QFETCH(double, outliers);
    for (const std::uint64_t seed : seeds(5)) {
      synthetic::ProblemOptions options = preset_at("fracgm", seed);
      options.outliers = outliers;
      const synthetic::Problem problem = synthetic::generate_problem(options);
      const Solution solution =
          solve_with(problem, solver.toStdString(), {{{name.toStdString(), value.toStdString()}}});
      QVERIFY2(recovers(problem, solution.pose) && solution.status == Status::unproven,
               at_seed(seed));
    }
  }

  void consensus_voting_reaches_the_most_votes() {
    for (const std::uint64_t seed : seeds(200)) {
      Random random(seed);
      std::vector<solvers::Vote> votes(1 + random.index(20));
      for (solvers::Vote& vote : votes) {
        vote = {.value = random.uniform(0.0, 10.0), .radius = random.uniform(0.1, 2.0)};
      }
      const auto reached = [&votes](double place) {
        return std::ranges::count_if(votes, [place](const solvers::Vote& vote) {
          return std::abs(vote.value - place) <= vote.radius + 1e-12;
        });
      };
      const double estimate = solvers::consensus_vote(votes).value();
      for (const solvers::Vote& vote : votes) {
        QVERIFY2(reached(estimate) >= reached(vote.value - vote.radius), at_seed(seed));
      }
    }
  }

  void fracgm_stays_with_the_twin_that_it_starts_from() {
    const synthetic::Problem problem =
        synthetic::generate_problem({.outliers = 0.0, .translation = 5.0, .twin = 1.0});
    for (const Pose& start : {problem.truth, problem.twin.value()}) {
      const Pose found = solve_with(problem, "fracgm", {{{"start", rows_text(start)}}}).pose;
      QVERIFY(angle_between(found.rotation, start.rotation) < 0.02);
    }
    CHECK_CONTAINS(
        message_of<UsageError>([&] { solve_with(problem, "fracgm", {{{"start", "1,0,0"}}}); }),
        "12 or 16 numbers");
  }

  void precise_pairs_outweigh_loose_ones() {
    // At one threshold the loose majority, which lies 0.02 aside, would draw the pose to it.
    synthetic::Problem problem = synthetic::generate_problem(
        {.pairs = 60, .outliers = 0.0, .noise = 1e-4, .threshold = 0.1});
    for (std::size_t pair = 0; pair < 60; ++pair) {
      problem.pairs.target[pair].x() += pair < 15 ? 0.0 : 0.02;
      problem.pairs.noise_bounds.push_back(pair < 15 ? 0.002 : 0.1);
    }
    for (const char* solver : {"certified", "teaser", "fracgm"}) {
      const Solution solution = solve_with(problem, solver);
      QVERIFY2(support_for(problem.pairs, solution.pose, 0.1).inliers.size() == 60 &&
                   !has_note(solution, "in place of"),
               solver);
    }
  }

  void a_solver_that_ignores_the_bounds_says_so_and_proves_nothing() {
    const Solution solution =
        solve_with(with_own_bounds(doubtful_problem(1, Motion::axis), 1), "optipose");
    QCOMPARE(solution.status, Status::unproven);
    QVERIFY(!solution.certificate && has_note(solution, "in place of"));
  }
};

const bool variants_registered = registered<VariantsTest>();

}  // namespace certalign::test

#include "variants_test.moc"
