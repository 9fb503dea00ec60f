#include <stop_token>

#include "engine/base/errors.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/random.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/solvers/dual/rotation_form.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/solvers/solving.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/oracle.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

class DualTest : public QObject {
  Q_OBJECT

  static Solution solve_plain(const synthetic::Problem& problem, const char* constraints = "all",
                              const RunControl& control = {}) {
    Settings settings = settings_with(problem, "dual", {{{"constraints", constraints}}});
    settings.threshold.reset();
    return solvers::run_solver(problem.pairs, problem.threshold, settings, control);
  }

  static double plain_cost(const Correspondences& pairs, const Pose& pose) {
    return support_for(pairs, pose, 1e100).cost;
  }

  /// From 7 effective pairs up, with noise from none to fifty times the object's size.
  static synthetic::Problem random_problem(std::uint64_t seed) {
    synthetic::ProblemOptions options = preset_at("dual", seed);
    options.pairs = 7 + seed % 9;
    options.noise = std::array{0.0, 1e-3, 0.1, 0.5, 1.0, 30.0, 1000.0}[seed % 7];
    return synthetic::generate_problem(options);
  }

  /// Alternates between the nearest point of each primitive and a closed-form fit to those points,
  /// which shares nothing with the solver's quadratic form.
  static Pose by_alternation(const Correspondences& pairs, Pose pose, int rounds) {
    Correspondences nearest{.source = pairs.source, .target = pairs.target};
    for (int round = 0; round < rounds; ++round) {
      for (std::size_t pair = 0; pair < pairs.primitives.size(); ++pair) {
        const Vector3 offset = pose(pairs.source[pair]) - pairs.target[pair];
        const Vector3 along = offset.dot(pairs.directions[pair]) * pairs.directions[pair];
        nearest.target[pair] =
            pairs.target[pair] +
            (pairs.primitive(pair) == Primitive::plane ? Vector3(offset - along) : along);
      }
      pose = fit_pose(nearest, all_pairs(pairs.size()), {});
    }
    return pose;
  }

  static double cost_by_alternation(const Correspondences& pairs, const Pose& start) {
    return plain_cost(pairs, by_alternation(pairs, start, 100));
  }

  /// A handful of lines and planes can fit two poses about equally well.
  static bool has_second_pose(const Correspondences& pairs, const Pose& first) {
    Random random(1);
    const double allowed = plain_cost(pairs, first) + 1e-4 * plain_cost(pairs, {});
    for (int start = 0; start < 200; ++start) {
      const Pose other = by_alternation(pairs, {.rotation = random.rotation()}, 20'000);
      if (angle_between(other.rotation, first.rotation) > 0.1 &&
          plain_cost(pairs, other) < allowed) {
        return true;
      }
    }
    return false;
  }

 private slots:
  void every_constraint_holds_on_rotations() {
    const std::vector<solvers::LiftedMatrix> constraints =
        solvers::rotation_constraints(solvers::ConstraintSet::all);
    QCOMPARE(constraints.size(), 21U);
    for (const std::uint64_t seed : seeds(20)) {
      const Matrix3 rotation = Random(seed).rotation();
      const auto violation = [](const solvers::LiftedMatrix& constraint, const Matrix3& matrix) {
        return std::abs(
            solvers::lifted(matrix).dot(constraint.lazyProduct(solvers::lifted(matrix))));
      };
      double on_reflection = 0.0;
      for (const solvers::LiftedMatrix& constraint : constraints) {
        QVERIFY(constraint == constraint.transpose() && constraint.norm() > 0.5);
        QVERIFY2(violation(constraint, rotation) < 1e-14, at_seed(seed));
        on_reflection += violation(constraint, -rotation);
      }
      QVERIFY2(on_reflection > 1.0, at_seed(seed));
    }
  }

  void closes_the_gap_on_a_thousand_problems() {
    std::vector<std::uint64_t> tried = seeds(1000);
    tried.push_back(8262);  // It has a second pose.
    for (const std::uint64_t seed : tried) {
      const synthetic::Problem problem = random_problem(seed);
      const Solution solution = solve_plain(problem);
      const Certificate& certificate = solution.certificate.value();
      QVERIFY2(solution.status == Status::optimal && is_proper(solution.pose), at_seed(seed));
      QVERIFY2(solution.notes.empty() || (has_note(solution, "other poses fit as well") &&
                                          has_second_pose(problem.pairs, solution.pose)),
               at_seed(seed, solution.notes.empty() ? "" : solution.notes[0]));
      const double cost = plain_cost(problem.pairs, solution.pose);
      CHECK_NEAR(certificate.value, cost, 1e-9 * cost + 1e-18);
      QVERIFY2(certificate.bound <= cost && certificate.bound > cost * (1.0 - 1e-6) - 1e-7,
               at_seed(seed));
      QVERIFY2(certificate.bound <= plain_cost(problem.pairs, problem.truth), at_seed(seed));
    }
  }

  void no_local_search_gets_below_any_bound() {
    int gaps = 0;
    for (const std::uint64_t seed : seeds(60)) {
      const synthetic::Problem problem = random_problem(seed);
      Random random(seed);
      double least = cost_by_alternation(problem.pairs, solve_plain(problem).pose);
      for (int start = 0; start < 8; ++start) {
        least =
            std::min(least, cost_by_alternation(problem.pairs, {.rotation = random.rotation()}));
      }
      for (const char* constraints : {"all", "columns", "columns-rows", "columns-handedness"}) {
        const Solution solution = solve_plain(problem, constraints);
        QVERIFY2(solution.certificate->bound <= least, at_seed(seed, constraints));
        if (solution.status == Status::optimal) {
          QVERIFY2(solution.certificate->value <= least * (1.0 + 1e-6) + 1e-7, at_seed(seed));
        } else {
          QVERIFY2(has_note(solution, "gap did not close"), at_seed(seed, constraints));
          ++gaps;
        }
      }
    }
    QVERIFY(gaps > 0);
  }

  void point_pairs_give_the_closed_form_optimum() {
    for (const std::uint64_t seed : seeds(30)) {
      const synthetic::Problem problem =
          synthetic::generate_problem({.pairs = 3 + 40 * (seed % 30), .seed = seed});
      const Solution solution = solve_plain(problem);
      const double least = least_squares_cost(problem.pairs, all_pairs(problem.pairs.size()), {});
      QVERIFY2(solution.status == Status::optimal && solution.certificate->bound <= least,
               at_seed(seed));
      CHECK_NEAR(solution.certificate->value, least, 1e-10 * least);
    }
  }

  void proves_the_measured_sets() {
    REQUIRE_REAL_DATA();
    for (const std::string name : {"RubikCube", "SpaceStation"}) {
      const std::filesystem::path folder = data_folder() / "primitives";
      const synthetic::Problem problem{.pairs = io::read_pairs(folder / (name + ".txt")),
                                       .threshold = 0.1};
      const double best_known =
          plain_cost(problem.pairs, io::read_matrix(folder / (name + "_lsq.txt")));
      const Solution solution = solve_plain(problem);
      QCOMPARE(solution.status, Status::optimal);
      CHECK_NEAR(solution.certificate->value, best_known, 1e-9);
      CHECK_NEAR(solution.certificate->bound, best_known, 1e-8);
    }
  }

  void says_what_the_pairs_leave_free() {
    synthetic::Problem walls = synthetic::generate_problem(
        {.outliers = 0.0, .primitives = synthetic::PrimitiveMix::planes});
    for (Vector3& normal : walls.pairs.directions) {
      normal = Vector3(normal.x(), normal.y(), 0.0).normalized();
    }
    const Solution sliding = solve_plain(walls);
    QVERIFY(has_note(sliding, "translation free") && is_proper(sliding.pose));
    QCOMPARE(sliding.status, Status::unproven);

    synthetic::Problem axle = synthetic::generate_problem({.pairs = 6, .outliers = 0.0});
    for (std::size_t pair = 0; pair < 6; ++pair) {
      axle.pairs.source[pair] = static_cast<double>(pair) * Vector3(1.0, 2.0, 3.0);
      axle.pairs.target[pair] = axle.truth(axle.pairs.source[pair]);
    }
    const Solution spinning = solve_plain(axle);
    QVERIFY(has_note(spinning, "rotation free") && recovers(axle, spinning.pose));
  }

  void a_threshold_turns_on_gnc_which_proves_only_its_last_problem() {
    for (const std::uint64_t seed : seeds(5)) {
      const synthetic::Problem problem =
          synthetic::generate_problem({.outliers = 0.3,
                                       .clutter = synthetic::Clutter::box,
                                       .primitives = synthetic::PrimitiveMix::mixed,
                                       .seed = seed});
      const Solution solution = solve_with(problem, "dual");
      QVERIFY2(recovers(problem, solution.pose), at_seed(seed));
      QCOMPARE(solution.status, Status::unproven);
      CHECK_CONTAINS(solution.certificate->claim.c_str(), "last weights");
      CHECK_NEAR(solution.certificate->bound, solution.certificate->value, 1e-7);
      QCOMPARE(solve_with(problem, "dual", {{{"robust", "off"}}}).status, Status::optimal);
    }
  }

  void stop_leaves_a_pose_and_no_proof() {
    std::stop_source stop;
    stop.request_stop();
    const Solution solution = solve_plain(synthetic::generate_problem(preset_at("dual", 1)), "all",
                                          RunControl({}, stop.get_token()));
    QCOMPARE(solution.status, Status::stopped);
    QVERIFY(is_proper(solution.pose) && solution.certificate->bound == 0.0);
  }

  void a_direction_must_have_unit_length() {
    synthetic::Problem problem =
        synthetic::generate_problem({.primitives = synthetic::PrimitiveMix::lines});
    problem.pairs.directions[4] *= 2.0;
    CHECK_CONTAINS(message_of<UsageError>([&] { solve_plain(problem); }), "correspondence 4");
  }
};

const bool dual_registered = registered<DualTest>();

}  // namespace certalign::test

#include "dual_test.moc"
