#include "engine/geometry/fitting/cost.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/bounds/set_sums.hpp"
#include "engine/search/driver/box_brancher.hpp"
#include "engine/search/search_coordinates.hpp"
#include "engine/search/translation_reach.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/oracle.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

/// An unknown scale, lines and planes, and pairs that leave a turn free.
class WiderProofsTest : public QObject {
  Q_OBJECT

  static synthetic::Problem shaped_problem(std::uint64_t seed, Motion motion) {
    synthetic::Problem problem =
        synthetic::generate_problem({.pairs = 11,
                                     .outliers = 0.15,
                                     .noise = 0.4,
                                     .threshold = 0.5,
                                     .motion = motion,
                                     .shape = synthetic::SourceShape::cube,
                                     .size = 10.0,
                                     .noise_shape = synthetic::NoiseShape::ball,
                                     .clutter = synthetic::Clutter::box,
                                     .seed = seed});
    problem.pairs = with_lines_and_planes(std::move(problem.pairs), seed);
    problem.model.scale_range = {0.5, 6.0};
    return problem;
  }

  static void check_shaped(const synthetic::Problem& problem, std::uint64_t seed) {
    Settings settings = settings_for(problem, "certified");
    settings.solver_parameters.texts["first-pose"] = seed % 2 == 0 ? "on" : "off";
    const std::string fault = disagreement_with_oracle(
        problem, settings, seed % 3 == 0 ? static_cast<int>(2 + seed % 7) : 0);
    QVERIFY2(fault.empty(), at_seed(seed, fault));
  }

 private slots:
  void shifts_onto_lines_and_planes_agree_with_linear_least_squares() {
    for (const std::uint64_t seed : seeds(30)) {
      const synthetic::Problem problem = shaped_problem(seed, Motion::translation);
      check_shaped(seed % 4 < 2 ? problem : with_own_bounds(problem, seed), seed);
    }
  }

  void rigid_poses_onto_lines_and_planes_agree_with_the_dual_of_every_subset() {
    for (const std::uint64_t seed : seeds(3)) {
      check_shaped(shaped_problem(seed, Motion::rigid), seed);
    }
  }

  void no_cell_that_holds_a_better_pose_is_pruned() {
    for (const std::uint64_t seed : seeds(40)) {
      for (const Motion motion : all_motions) {
        synthetic::Problem problem =
            seed % 2 == 0 ? shaped_problem(seed, motion) : doubtful_problem(seed, motion);
        problem = seed % 3 == 0 ? with_own_bounds(problem, seed) : problem;
        const MotionModel& model = problem.model;
        const LocalFrame frame(problem.pairs, problem.threshold, model);
        const Correspondences pairs = frame.to_local(problem.pairs);
        const ScoredPose best =
            refit(pairs, within_scales(frame.to_local(problem.truth), Vector3::Zero(), model), 1.0,
                  model);
        const PairList all = all_pairs(pairs.size());
        for (const Pose& reference : {best.pose, Pose{.scale = best.pose.scale}}) {
          SearchSpace space = search::space_about(pairs, all, model, reference);
          if (pairs.has_lines_or_planes() && model.translates()) {
            search::fit_root_to_translations(
                search::translation_reach(pairs, model, best.score - 1e-6).length, space);
          }
          const std::string loss =
              best.score > 0.1
                  ? loss_on_descent(search::BoxBrancher(pairs, all, space, 0.01), pairs, best.pose)
                  : "";
          QVERIFY2(loss.empty(), at_seed(seed, std::string(name_of(motion)) + ", " + loss));
        }
      }
    }
  }

  void the_reach_holds_a_pose_far_out_along_the_lines() {
    std::size_t proved = 0;
    const std::vector<std::uint64_t> all_seeds = seeds(100);
    for (const std::uint64_t seed : all_seeds) {
      Random random(seed);
      const Vector3 far = std::exp(random.uniform(2.0, 9.0)) * random.direction();
      Correspondences pairs;
      for (int pair = 0; pair < 12; ++pair) {
        pairs.source.push_back(random.in_ball(10.0));
        pairs.target.push_back(random.in_ball(10.0));
        const Vector3 along = (pairs.source.back() + far - pairs.target.back()).normalized();
        pairs.primitives.push_back(pair % 2 == 0 ? Primitive::line : Primitive::plane);
        pairs.directions.push_back(pair % 2 == 0 ? along : along.unitOrthogonal());
      }
      CHECK_NEAR(support_for(pairs, {.translation = far}, 1.0).score, 12.0, 1e-6);
      const search::TranslationReach reach = search::translation_reach(pairs, {}, 11.9);
      QVERIFY2(!reach.is_proved || reach.length >= far.norm(), at_seed(seed));
      proved += reach.is_proved ? 1 : 0;
    }
    QVERIFY(proved > 0 || all_seeds.size() == 1);
  }

  void a_proof_that_leaves_far_poses_out_says_so() {
    Random random(1);
    Correspondences pairs;
    while (pairs.size() < 20) {
      const Vector3 point = random.in_ball(10.0);
      pairs.add(point, point);
    }
    pairs.primitives.assign(20, Primitive::line);
    pairs.directions.assign(20, Vector3::UnitZ());
    pairs.target[0].x() += 5.0;
    const auto solved = [&pairs] {
      return solvers::run_solver(pairs, 1.0, {.motion = Motion::translation, .time_limit = 1e6});
    };
    // Along parallel lines, a far pose is no better than a near one.
    QCOMPARE(solved().status, Status::optimal);
    // This line meets the others 5e12 away, where all twenty would be inliers.
    pairs.directions[0] = Vector3(1e-12, 0.0, 1.0);
    const Solution partial = solved();
    QCOMPARE(partial.status, Status::unproven);
    QVERIFY(!partial.notes.empty());
  }

  void rays_are_proved_whichever_of_their_points_stands_for_them() {
    for (const std::uint64_t seed : seeds(2)) {
      Random random(seed);
      const Pose truth{rotation_from_vector({0.0, 0.0, 1.0}), {3.0, -2.0, 30.0}};
      Correspondences rays;
      while (rays.size() < 16) {
        const Vector3 point = random.in_ball(1.0);
        rays.directions.push_back(
            truth(rays.size() % 2 == 0 ? point : random.in_ball(1.0)).normalized());
        rays.primitives.push_back(Primitive::line);
        rays.source.push_back(point);
        rays.target.emplace_back(Vector3::Zero());
      }
      const Solution solution =
          solvers::run_solver(rays, 0.03, {.motion = Motion::axis, .time_limit = 1e6});
      QCOMPARE(solution.status, Status::optimal);
      QVERIFY2(solution.certificate->bound <= support_for(rays, truth, 0.03).cost + 1e-12,
               at_seed(seed));
    }
  }

  void the_subset_test_decides_at_the_least_squares_cost() {
    for (const std::uint64_t seed : seeds(100)) {
      for (const Motion motion : {Motion::rigid, Motion::rotation, Motion::similarity}) {
        const synthetic::Problem problem = doubtful_problem(seed, motion);
        const PairList chosen = all_pairs(2 + seed % 5);
        search::SetSums sums;
        for (const PairIndex pair : chosen) {
          sums = sums.with(problem.pairs.source[pair], problem.pairs.target[pair]);
        }
        const double cost = least_squares_cost(problem.pairs, chosen, problem.model);
        QVERIFY2(!sums.surely_costs(cost + 1e-9, problem.model) &&
                     sums.surely_costs(cost - 1e-3, problem.model),
                 at_seed(seed));
      }
    }
  }

  void pairs_along_a_line_are_proved_and_the_free_turn_is_named() {
    const auto pairs = std::make_shared<Correspondences>();
    for (int place = 0; place < 6; ++place) {
      pairs->add({60.0 * place, 80.0 * place, 0.0},
                 {100.0 * place, 1.0, place % 2 == 0 ? 0.01 : -0.01});
    }
    const Report report = pipeline::solve_pairs(pairs, {.threshold = 0.0554, .time_limit = 1e6});
    QCOMPARE(report.solution.status, Status::optimal);
    QCOMPARE(figure_of(report.solution, "cells"), 0.0);
    QVERIFY(report.assessment.verdict != Verdict::clear);
    CHECK_CONTAINS(report.assessment.reason.c_str(), "line");
  }

  void pairs_along_a_line_agree_with_the_oracle() {
    for (const std::uint64_t seed : seeds(40)) {
      synthetic::Problem problem = doubtful_problem(
          seed, std::array{Motion::rigid, Motion::similarity, Motion::rotation}.at(seed / 3 % 3));
      for (std::size_t pair = 0; pair < problem.pairs.size(); ++pair) {
        Vector3& source = problem.pairs.source[pair];
        problem.pairs.target[pair] -= problem.truth(source);
        source = Vector3::Constant(source.x());
        problem.pairs.target[pair] += problem.truth(source);
      }
      const std::string fault =
          disagreement_with_oracle(problem, settings_for(problem, "certified"), 40);
      QVERIFY2(fault.empty(), at_seed(seed, fault));
    }
  }

  void the_certificate_states_its_scales() {
    const synthetic::Problem problem =
        synthetic::generate_problem({.motion = Motion::similarity, .scale = 3.0});
    Settings settings = settings_for(problem, "certified");
    const Solution suggested = solvers::run_solver(problem.pairs, problem.threshold, settings);
    QCOMPARE(suggested.status, Status::optimal);
    CHECK_NEAR(suggested.pose.scale, 3.0, 0.02);
    QVERIFY(figure_of(suggested, "least_scale") < 2.0 && figure_of(suggested, "most_scale") > 5.0);
    settings.scale_range = {2.5, 2.98};
    const Solution given = solvers::run_solver(problem.pairs, problem.threshold, settings);
    QCOMPARE(given.pose.scale, 2.98);
    CHECK_CONTAINS(given.certificate.value().claim.c_str(), "a scale from 2.5 to 2.98");
    CHECK_CONTAINS(given.notes.back().c_str(), "at an end of that range");
  }
};

const bool wider_proofs_registered = registered<WiderProofsTest>();

}  // namespace certalign::test

#include "wider_proofs_test.moc"
