#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/solvers/iron/leclerc.hpp"
#include "engine/solvers/iron/triads.hpp"
#include "engine/solvers/robust/graduated.hpp"
#include "tests/solvers/solving.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"

namespace certalign::test {

/// The reweighting and the sampling solvers.
class RobustTest : public QObject {
  Q_OBJECT

 private slots:
  void each_weight_is_the_slope_of_its_loss() {
    solvers::GraduatedTruncation truncation;
    solvers::GraduatedGemanMcClure geman_mcclure;
    solvers::GraduatedLeclerc leclerc(1.05);
    solvers::TrimmedLeclerc trimmed({}, {});
    const std::vector squared{0.01, 0.3, 0.9, 1.2, 5.0, 50.0};
    for (solvers::WeightRule* rule :
         std::array<solvers::WeightRule*, 4>{&truncation, &geman_mcclure, &leclerc, &trimmed}) {
      std::vector weights(squared.size(), 1.0);
      for (int round = 0; round < 20; ++round) {
        rule->advance(squared, weights);
        for (std::size_t pair = 0; pair < squared.size(); ++pair) {
          const double rise = rule->loss_at(squared[pair] + 1e-7) - rule->loss_at(squared[pair]);
          CHECK_NEAR(weights[pair], rise / 1e-7, 1e-4);
        }
      }
    }
  }

  void each_withstands_its_share_of_outliers_data() {
    QTest::addColumn<QString>("solver");
    QTest::addColumn<double>("outliers");
    for (const auto& [solver, outliers] : {std::pair{"gnc-tls", 0.7},
                                           {"gnc-gm", 0.7},
                                           {"fracgm", 0.6},
                                           {"ransac", 0.95},
                                           {"iron", 0.95}}) {
      QTest::newRow(solver) << solver << outliers;
    }
  }

  void each_withstands_its_share_of_outliers() {
    QFETCH(QString, solver);
    QFETCH(double, outliers);
    for (const std::uint64_t seed : seeds(10)) {
      synthetic::ProblemOptions options = preset_at("fracgm", seed);
      options.outliers = outliers;
      const synthetic::Problem problem = synthetic::generate_problem(options);
      const Solution solution = solve_with(problem, solver.toStdString());
      QVERIFY2(recovers(problem, solution.pose), at_seed(seed));
      QVERIFY2(solution.status == Status::unproven && solution.notes.empty(), at_seed(seed));
    }
  }

  void gnc_ends_with_the_inliers_as_its_weights() {
    const synthetic::Problem problem = synthetic::generate_problem({});
    std::vector<WeightsEvent> events;
    const Solution solution = solve_with(problem, "gnc-tls", {}, collecting(events));
    std::vector<float> expected(problem.pairs.size());
    for (const PairIndex pair : problem.inliers) {
      expected[pair] = 1.0F;
    }
    QVERIFY(solution.weights == expected && events.back().weights == expected);
    QCOMPARE(events.front().loss, Loss::least_squares);
    CHECK_NEAR(events.front().loss_curve.back(), 16.0, 0.0);
    CHECK_NEAR(events.back().loss_curve.back(), 1.0, 0.0);
  }

  void fracgm_is_exact_on_noise_free_and_coplanar_pairs() {
    for (const std::uint64_t seed : seeds(10)) {
      synthetic::Problem problem =
          synthetic::generate_problem({.outliers = 0.0, .noise = 0.0, .seed = seed});
      for (std::size_t pair = 0; pair < problem.pairs.size() && seed % 2 == 0; ++pair) {
        problem.pairs.source[pair].z() = problem.pairs.source[pair].x();
        problem.pairs.target[pair] = problem.truth(problem.pairs.source[pair]);
      }
      for (const char* projection : {"weighted", "plain"}) {
        const Pose pose = solve_with(problem, "fracgm", {{{"projection", projection}}}).pose;
        QVERIFY2((pose.matrix() - problem.truth.matrix()).norm() < 1e-9, at_seed(seed, projection));
      }
    }
  }

  void fracgm_keeps_its_rotation_on_a_noisy_plane() {
    synthetic::Problem problem =
        synthetic::generate_problem({.outliers = 0.3, .clutter_radius = 2.0});
    for (const PairIndex pair : all_pairs(problem.pairs.size())) {
      const Vector3 before = problem.truth(problem.pairs.source[pair]);
      problem.pairs.source[pair].z() *= 1e-4;
      problem.pairs.target[pair] += problem.truth(problem.pairs.source[pair]) - before;
    }
    QVERIFY(recovers(problem, solve_with(problem, "fracgm").pose));
  }

  void pruning_takes_fracgm_to_99_percent() {
    const synthetic::Problem problem = synthetic::generate_problem(preset_at("teaser", 1));
    const Solution solution = solve_with(problem, "fracgm", {{{"pruning", "clique"}}});
    QVERIFY(recovers(problem, solution.pose));
    QCOMPARE(solution.weights.size(), 1000U);
    QVERIFY(solution.weights[problem.inliers[0]] > 0.3F);
    QVERIFY(!has_note(solution, "probably wrong"));
    QVERIFY(has_note(solve_with(problem, "fracgm"), "probably wrong"));
  }

  void triads_agree_across_the_half_turn() {
    synthetic::Problem problem =
        synthetic::generate_problem({.pairs = 3, .outliers = 0.0, .size = 5.0});
    for (std::size_t pair = 0; pair < 3; ++pair) {
      problem.pairs.add(Vector3(problem.pairs.source[pair]), Vector3::Zero());
    }
    for (std::size_t pair = 0; pair < 6; ++pair) {
      problem.pairs.target[pair] =
          rotation_from_vector(to_radians(pair < 3 ? 178.0 : 182.0) * Vector3::UnitX()) *
          problem.pairs.source[pair];
    }
    for (const double degrees : {3.9, 4.1}) {
      const solvers::TriadLimits limits{.angle = to_radians(degrees)};
      solvers::TriadStore store(problem.pairs, limits);
      store.add({0, 1, 2}, solvers::triad_pose(problem.pairs, {0, 1, 2}, limits).value());
      const Pose pose = solvers::triad_pose(problem.pairs, {3, 4, 5}, limits).value();
      QCOMPARE(store.agreeing_with({3, 4, 5}, pose, 2).size(), degrees > 4.0 ? 1U : 0U);
    }
  }

  void iron_finds_the_scale_with_either_heuristic() {
    for (const std::uint64_t seed : seeds(5)) {
      for (const auto& [heuristic, outliers] : {std::pair{"rt-gnc", 0.96}, {"gnc-lc", 0.7}}) {
        synthetic::ProblemOptions options = preset_at("iron-scale", seed);
        options.outliers = outliers;
        const synthetic::Problem problem = synthetic::generate_problem(options);
        const Solution solution = solve_with(problem, "iron", {{{"heuristic", heuristic}}});
        QVERIFY2(recovers(problem, solution.pose), at_seed(seed, heuristic));
        QVERIFY2(
            figure_of(solution, "duality_gap") >= 0.0 && figure_of(solution, "duality_gap") < 1e-6,
            at_seed(seed));
      }
    }
  }

  void sampling_ends_with_a_clear_answer_on_hopeless_pairs() {
    const synthetic::Problem hopeless = synthetic::generate_problem({.pairs = 60, .outliers = 1.0});
    CHECK_CONTAINS(message_of<NoPoseError>([&] { solve_with(hopeless, "iron"); }),
                   "gave a pose that the correspondences support");
    const synthetic::Problem faint = synthetic::generate_problem(
        {.pairs = 1000, .outliers = 0.99, .clutter = synthetic::Clutter::box});
    QVERIFY(
        has_note(solve_with(faint, "ransac", {{{"samples", "1000"}}}), "1,000 samples, too few"));
  }

  void a_long_sampling_run_reports_few_samples() {
    std::vector<SampleEvent> events;
    const Solution solution =
        solve_with(synthetic::generate_problem({.pairs = 500, .outliers = 0.97}), "ransac", {},
                   collecting(events));
    QVERIFY(figure_of(solution, "samples") > 1e5 && events.size() < 200);
    QVERIFY(std::ranges::any_of(events, &SampleEvent::accepted));
    QVERIFY(!std::ranges::all_of(events, &SampleEvent::accepted));
  }
};

const bool robust_registered = registered<RobustTest>();

}  // namespace certalign::test

#include "robust_test.moc"
