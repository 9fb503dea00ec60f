#include "engine/geometry/fitting/cost.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/bounds/cell_shape.hpp"
#include "engine/solvers/optipose/ball_brancher.hpp"
#include "engine/solvers/optipose/ball_solvers.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

class OptiPoseTest : public QObject {
  Q_OBJECT

  static constexpr std::array paper_motions{Motion::axis, Motion::rotation};

  static solvers::WlsSums relaxation_of(const Correspondences& pairs,
                                        const search::CellShape& shape, bool planar) {
    std::vector<double> storage;
    std::vector<double> states(pairs.size() + search::column_slack);
    return solvers::wls_sums(search::PairBlock(pairs).columns(pairs, storage), shape, planar,
                             states.data());
  }

  static synthetic::Problem paper_problem(std::uint64_t seed, Motion motion, double twin) {
    synthetic::ProblemOptions options = synthetic::problem_preset("optipose").options;
    options.motion = motion;
    options.axis = Random(seed).direction();
    options.twin = twin;
    options.seed = seed;
    return synthetic::generate_problem(options);
  }

  static void check_with_oracle(std::uint64_t count, const std::string& switched_off,
                                int stop_after = 0) {
    for (const std::uint64_t seed : seeds(count)) {
      for (const Motion motion : paper_motions) {
        const synthetic::Problem problem = doubtful_problem(seed, motion);
        Settings settings = settings_for(problem, "optipose");
        if (!switched_off.empty()) {
          settings.solver_parameters.texts[switched_off] = "off";
        }
        // Intervals alone close the gap only as fast as the cells shrink.
        settings.tolerance = switched_off == "relaxation" ? 0.5 : 0.01;
        const std::string fault = disagreement_with_oracle(problem, settings, stop_after);
        QVERIFY2(fault.empty(), at_seed(seed, std::string(name_of(motion)) + ", " + fault));
      }
    }
  }

 private slots:
  void agrees_with_the_exact_oracle() { check_with_oracle(200, ""); }

  void each_part_can_be_switched_off() {
    check_with_oracle(40, "first-guess");
    check_with_oracle(40, "contractor");
    check_with_oracle(15, "relaxation");
  }

  void a_stopped_run_has_a_valid_bound() { check_with_oracle(40, "first-guess", 2); }

  void agrees_with_certified_on_adversarial_twins() {
    for (const std::uint64_t seed : seeds(110)) {
      for (const Motion motion : paper_motions) {
        const synthetic::Problem problem =
            paper_problem(seed, motion, static_cast<double>(seed % 11) / 10.0);
        const Solution ours = solvers::run_solver(problem.pairs, problem.threshold,
                                                  settings_for(problem, "optipose"));
        const Solution other = solvers::run_solver(problem.pairs, problem.threshold,
                                                   settings_for(problem, "certified"));
        QVERIFY2(ours.status == Status::optimal && other.status == Status::optimal, at_seed(seed));
        QVERIFY2(ours.certificate->bound <= other.certificate->value &&
                     other.certificate->bound <= ours.certificate->value,
                 at_seed(seed));
      }
    }
  }

  void no_cell_that_holds_a_better_pose_is_pruned() {
    for_each_simd_target([] {
      for (const std::uint64_t seed : seeds(60)) {
        const Motion motion = paper_motions[seed / 2 % 2];
        const synthetic::Problem problem =
            seed % 2 == 0 ? doubtful_problem(seed, motion) : paper_problem(seed, motion, 0.5);
        const LocalFrame frame(problem.pairs, problem.threshold, problem.model);
        const Correspondences pairs = frame.to_local(problem.pairs);
        // Not the optimum: its translation is seldom the relaxation's own.
        const Pose pose = frame.to_local(problem.truth);
        const std::string loss =
            support_for(pairs, pose, 1.0).score > 0.1
                ? loss_on_descent(
                      solvers::BallBrancher(pairs, problem.model, Matrix3::Identity(), {}), pairs,
                      pose)
                : "";
        QVERIFY2(loss.empty(), at_seed(seed, loss));
      }
    });
  }

  /// As printed, Theorem 7 discards this ball, because the relaxation's free minimiser lies outside
  /// it. Yet the ball holds the optimum, t = 0, which scores 3.
  void keeps_the_counter_example_to_theorem_7() {
    Correspondences pairs;
    for (const double x : {0.0, 0.0, 0.0, 1.5}) {
      pairs.add(Vector3::Zero(), {x, 0.0, 0.0});
    }
    search::CellShape ball = search::shape_of({.translation = {0.0, 0.999, 0.0}});
    ball.shift = 1.0;
    const solvers::WlsSums sums = relaxation_of(pairs, ball, true);
    const Vector3 free_minimiser = Vector3(sums.target.data()) / sums.weight;
    QVERIFY(free_minimiser.norm() > ball.shift);
    const solvers::BallMinimum minimum = solvers::minimise_about_z(sums, 0.0, ball.shift);
    QVERIFY(sums.offset - minimum.lower_bound >= 3.0);
    QVERIFY(minimum.lower_bound > solvers::minimise_about_z(sums, 0.0, 10.0).lower_bound);
  }

  void the_active_set_solver_reaches_its_bound_inside_the_ball() {
    for (const std::uint64_t seed : seeds(300)) {
      Random random(seed);
      Correspondences pairs;
      const Matrix3 truth = random.rotation();
      while (pairs.size() < 1 + seed % 5) {
        const Vector3 source = random.in_ball(0.3);
        pairs.add(source, truth * source + random.in_ball(0.1));
      }
      // Every pair is within the threshold at any rotation, so every weight is 1.
      const double angle = random.uniform(0.0, pi);
      const solvers::BallMinimum minimum =
          solvers::minimise_rotation(relaxation_of(pairs, search::shape_of({}), false), angle);
      QVERIFY2(vector_from_rotation(minimum.rotation).norm() <= angle + 1e-9, at_seed(seed));
      CHECK_NEAR(support_for(pairs, {.rotation = minimum.rotation}, 1.0).cost, minimum.lower_bound,
                 1e-9);
      for (int draw = 0; draw < 50; ++draw) {
        const Pose pose{.rotation = rotation_from_vector(random.in_ball(angle))};
        QVERIFY2(support_for(pairs, pose, 1.0).cost >= minimum.lower_bound - 1e-12, at_seed(seed));
      }
    }
  }

  void solves_the_hard_case_of_the_sphere() {
    // n.A n + 2 g.n = 3 - 2 x^2 + x, which peaks at x = 1/4.
    const solvers::SphereMaximum best =
        solvers::maximise_on_sphere(Vector3(1.0, 2.0, 3.0).asDiagonal(), {0.5, 0.0, 0.0});
    CHECK_NEAR(best.upper_bound, 3.125, 1e-12);
    CHECK_NEAR(best.direction.x(), 0.25, 1e-9);
    CHECK_NEAR(std::abs(best.direction.z()), std::sqrt(15.0) / 4.0, 1e-9);
  }

  void the_contractor_wraps_and_spends_the_axial_residual() {
    Correspondences pairs;
    pairs.add({10.0, 0.0, 0.0}, {-10.0, 0.0, 0.6});
    const PoseBox below_the_cut{.rotation = {0.0, 0.0, -2.0}, .rotation_half = {0.0, 0.0, 2.0}};
    PoseBox box = below_the_cut;
    QVERIFY(solvers::contract_turns(pairs, PairList{0}, 1, box));
    CHECK_NEAR(box.rotation.z(), -pi, 1e-9);
    CHECK_NEAR(box.rotation_half.z(), 2.0 * std::asin(0.8 / 20.0), 1e-9);
    QVERIFY(!solvers::contract_turns(pairs, PairList{0}, 2, box));
    pairs.target[0].z() = 1.1;
    box = below_the_cut;
    QVERIFY(!solvers::contract_turns(pairs, PairList{0}, 1, box));
  }

  void reports_eta_in_the_files_units() {
    const synthetic::Problem problem = paper_problem(1, Motion::axis, 0.0);
    const Solution solution =
        solvers::run_solver(problem.pairs, problem.threshold, settings_for(problem, "optipose"));
    const Certificate& proof = solution.certificate.value();
    CHECK_NEAR(figure_of(solution, "eta"),
               (proof.value - proof.bound) / (1.0 + proof.value + proof.bound), 1e-12);
  }
};

const bool optipose_registered = registered<OptiPoseTest>();

}  // namespace certalign::test

#include "optipose_test.moc"
