#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/driver/box_brancher.hpp"
#include "engine/search/driver/branch_and_bound.hpp"
#include "engine/search/elimination/pair_trial.hpp"
#include "engine/search/first_pose.hpp"
#include "engine/search/search_coordinates.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/real/real_data.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

class SoundnessTest : public QObject {
  Q_OBJECT

  static void check_against_oracle(std::uint64_t count, const ParameterValues& parameters,
                                   bool stop_early = false) {
    for (const std::uint64_t seed : seeds(count)) {
      for (const Motion motion : all_motions) {
        const synthetic::Problem plain = doubtful_problem(seed, motion);
        const synthetic::Problem problem = seed % 4 == 1 ? with_own_bounds(plain, seed) : plain;
        Settings settings = settings_for(problem, "certified");
        settings.solver_parameters = parameters;
        const std::string fault = disagreement_with_oracle(
            problem, settings, stop_early ? 1 + static_cast<int>(seed % 12) : 0);
        QVERIFY2(fault.empty(), at_seed(seed, std::string(name_of(motion)) + ", " + fault));
      }
    }
  }

  static Correspondences local_pairs(const synthetic::Problem& problem) {
    return LocalFrame(problem.pairs, problem.threshold, problem.model).to_local(problem.pairs);
  }

  static synthetic::Problem large_problem(std::uint64_t seed, Motion motion, double twin) {
    synthetic::ProblemOptions options = synthetic::problem_preset("optipose").options;
    options.motion = motion;
    options.twin = twin;
    options.seed = seed;
    return synthetic::generate_problem(options);
  }

  /// About a reference that is no help, and anchored on a few of the pose's inliers.
  static std::string loss_in_any_space(const Correspondences& pairs, const MotionModel& model,
                                       const Pose& pose, Random& random) {
    const PairList all = all_pairs(pairs.size());
    const Pose unrelated = fit_pose(pairs,
                                    PairList{static_cast<PairIndex>(random.index(pairs.size())), 0,
                                             static_cast<PairIndex>(pairs.size() - 1)},
                                    model);
    std::string loss;
    for (const Pose& reference : {pose, unrelated}) {
      loss += loss_on_descent(
          search::BoxBrancher(pairs, all, search::space_about(pairs, all, model, reference), 0.01),
          pairs, pose);
    }
    const PairList inliers = support_for(pairs, pose, 1.0).inliers;
    for (int trial = 0; trial < 3 && model.motion == Motion::rigid; ++trial) {
      const SearchSpace space = search::space_anchored_at(
          pairs, inliers[random.index(inliers.size())], model, random.rotation());
      loss += loss_on_descent(search::BoxBrancher(pairs, all, space, 0.01, true), pairs, pose);
    }
    return loss;
  }

  /// For each pair, the best score that a subset's fit reaches with that pair as an inlier.
  static std::vector<double> scores_with_each(const Correspondences& pairs,
                                              const MotionModel& model) {
    std::vector<double> best(pairs.size());
    for (graph::BitWord subset = 1; subset < (graph::BitWord{1} << pairs.size()); ++subset) {
      const Support fit =
          support_for(pairs, fit_pose(pairs, graph::members_of({&subset, 1}), model), 1.0);
      for (const PairIndex pair : fit.inliers) {
        best[pair] = std::max(best[pair], fit.score);
      }
    }
    return best;
  }

  static bool is_ruled_out(const Correspondences& pairs, const MotionModel& model, PairIndex pair,
                           double cutoff) {
    const graph::Compatibility graphs = search::search_graphs(pairs, model, {}).value();
    const search::ProofState proof(pairs, {.model = model, .floor = cutoff}, {});
    const graph::Bits in_play = graph::full_bits(pairs.size());
    search::PairTrial trial(pair, model.motion == Motion::rigid ? 100'000 : 0);
    do {
      trial.advance({.graphs = graphs, .in_play = in_play, .proof = proof});
    } while (!trial.is_over());
    return trial.ruled_out();
  }

 private slots:
  void agrees_with_the_exact_oracle() { check_against_oracle(60, {}); }

  void needs_no_first_pose() { check_against_oracle(30, {{{"first-pose", "off"}}}); }

  void needs_no_elimination() { check_against_oracle(15, {{{"elimination", "off"}}}); }

  void needs_neither() {
    check_against_oracle(30, {{{"first-pose", "off"}, {"elimination", "off"}}});
  }

  void two_inliers_and_an_unknown_scale_take_few_cells() {
    for (const std::uint64_t seed : {249, 307, 329, 478, 824, 1062, 1077}) {
      const synthetic::Problem plain = doubtful_problem(seed, Motion::similarity);
      const synthetic::Problem problem = seed % 4 == 1 ? with_own_bounds(plain, seed) : plain;
      Settings settings = settings_for(problem, "certified");
      settings.time_limit.reset();
      const Solution solution = solvers::run_solver(problem.pairs, problem.threshold, settings);
      QVERIFY2(figure_of(solution, "cells") < 1e6, at_seed(seed));
      QVERIFY2(disagreement_with_oracle(problem, settings).empty(), at_seed(seed));
    }
  }

  void a_stopped_run_has_a_valid_bound() {
    check_against_oracle(60, {}, true);
    check_against_oracle(60, {{{"first-pose", "off"}, {"elimination", "off"}}}, true);
  }

  void stop_and_the_time_limit_end_the_search() {
    const synthetic::Problem problem = large_problem(1, Motion::rigid, 0.0);
    Settings settings = settings_for(problem, "certified");
    std::stop_source stop;
    const Observer stop_in_search = [&](const Event& event) {
      if (std::holds_alternative<CellsEvent>(event)) {
        stop.request_stop();
      }
    };
    const Solution stopped = solvers::run_solver(problem.pairs, problem.threshold, settings,
                                                 RunControl(stop_in_search, stop.get_token()));
    QCOMPARE(stopped.status, Status::stopped);
    QVERIFY(angle_between(stopped.pose.rotation, problem.truth.rotation) < 0.05);
    QVERIFY(stopped.certificate->bound > 0.0);
    settings.time_limit = 1e-9;
    QCOMPARE(solvers::run_solver(problem.pairs, problem.threshold, settings).status,
             Status::stopped);
  }

  void finds_the_better_of_twin_optima() {
    for (const std::uint64_t seed : seeds(5)) {
      for (const Motion motion : searched_motions) {
        const synthetic::Problem problem = large_problem(seed, motion, 1.0);
        const Correspondences pairs = local_pairs(problem);
        const LocalFrame frame(problem.pairs, problem.threshold, problem.model);
        const auto [worse, better] =
            std::minmax({refit(pairs, frame.to_local(problem.truth), 1.0, problem.model),
                         refit(pairs, frame.to_local(problem.twin.value()), 1.0, problem.model)},
                        [](const auto& a, const auto& b) { return a.score < b.score; });
        // Starting from the worse twin, only the search can find the better one.
        search::ProofState proof(pairs, {.model = problem.model}, {});
        proof.adopt(worse);
        const PairList all = all_pairs(pairs.size());
        search::branch_and_bound(
            search::BoxBrancher(pairs, all,
                                search::space_about(pairs, all, problem.model, worse.pose), 0.01),
            proof, seed % 2 == 0 ? search::default_queue_bytes : 4096);
        QVERIFY2(proof.is_proved() && proof.score_bound() >= better.score, at_seed(seed));
      }
    }
  }

  void a_trial_spares_every_pair_that_a_better_pose_uses() {
    std::size_t ruled_out = 0;
    for (const std::uint64_t seed : seeds(25)) {
      for (const Motion motion : searched_motions) {
        const synthetic::Problem problem = doubtful_problem(seed, motion);
        const Correspondences pairs = local_pairs(problem);
        const std::vector<double> scores = scores_with_each(pairs, problem.model);
        for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
          QVERIFY2(
              scores[pair] < 0.1 || !is_ruled_out(pairs, problem.model, pair, scores[pair] - 1e-6),
              at_seed(seed));
          ruled_out += is_ruled_out(pairs, problem.model, pair, scores[pair] + 1.0) ? 1 : 0;
        }
      }
    }
    QVERIFY(ruled_out > 0);
  }

  void no_cell_that_holds_a_better_pose_is_pruned() {
    for (const std::uint64_t seed : seeds(40)) {
      for (const Motion motion : searched_motions) {
        synthetic::Problem problem =
            seed % 2 == 0 ? doubtful_problem(seed, motion) : large_problem(seed, motion, 0.5);
        // Some problems span a million thresholds, which single precision cannot resolve.
        const double stretch = seed % 5 == 0 ? 1e4 * static_cast<double>(seed % 4) : 0.0;
        for (std::size_t pair = 0; pair < problem.pairs.size(); ++pair) {
          problem.pairs.target[pair] +=
              stretch * (problem.truth.rotation * problem.pairs.source[pair]);
          problem.pairs.source[pair] *= 1.0 + stretch;
        }
        const LocalFrame frame(problem.pairs, problem.threshold, problem.model);
        const Correspondences pairs = frame.to_local(problem.pairs);
        const ScoredPose best = refit(pairs, frame.to_local(problem.truth), 1.0, problem.model);
        Random random(seed);
        const std::string loss =
            best.score > 0.1 ? loss_in_any_space(pairs, problem.model, best.pose, random) : "";
        QVERIFY2(loss.empty(), at_seed(seed, std::string(name_of(motion)) + ", " + loss));
      }
    }
  }

  void proves_problems_that_span_a_million_thresholds() {
    for (const Motion motion : searched_motions) {
      const synthetic::Problem problem =
          synthetic::generate_problem({.pairs = 60, .noise = 2e-7, .motion = motion});
      const Solution solution =
          solvers::run_solver(problem.pairs, problem.threshold, settings_for(problem, "certified"));
      QCOMPARE(solution.status, Status::optimal);
      QCOMPARE(support_for(problem.pairs, solution.pose, problem.threshold).inliers,
               problem.inliers);
    }
  }

  void rounding_into_the_local_frame_never_makes_a_proof() {
    for (const std::uint64_t seed : seeds(10)) {
      // Far outliers drag the centroid away, so centring rounds the inliers coarsely.
      Random random(seed);
      Correspondences pairs;
      while (pairs.size() < 60) {
        const Vector3 source = random.in_ball(10.0);
        pairs.add(source, source + random.in_ball(0.4));
      }
      const Pose best = fit_pose(pairs, all_pairs(60), {.motion = Motion::translation});
      while (pairs.size() < 150) {
        pairs.add(random.uniform(8e12, 9e12) * Vector3::Ones(), Vector3::Constant(-9e12));
      }
      const Solution solution =
          solvers::run_solver(pairs, 1.0, {.motion = Motion::translation, .time_limit = 1e6});
      QVERIFY2(solution.certificate->bound <= support_for(pairs, best, 1.0).cost, at_seed(seed));
      QCOMPARE(solution.status, Status::unproven);
      QVERIFY2(figure_of(solution, "gap") > 0.01, at_seed(seed));
    }
  }

  void a_proof_closes_its_gap_in_file_units() {
    for (const std::uint64_t seed : seeds(10)) {
      synthetic::Problem problem = synthetic::generate_problem(
          {.noise = 2e-4, .threshold = 1e-3, .motion = Motion::axis, .seed = seed});
      for (std::size_t pair = 0; pair < problem.pairs.size(); ++pair) {
        problem.pairs.source[pair] += Vector3::Constant(5e6);
        problem.pairs.target[pair] += Vector3::Constant(5e6);
      }
      Settings settings = settings_for(problem, "certified");
      for (const double tolerance : {0.01, 1e-6}) {
        settings.tolerance = tolerance;
        const Solution solution = solvers::run_solver(problem.pairs, 1e-3, settings);
        const double gap = (solution.certificate->value - solution.certificate->bound) / 1e-6;
        QVERIFY2(gap >= 0.0 &&
                     (solution.status == Status::optimal ? gap <= tolerance : tolerance < 0.01),
                 at_seed(seed));
      }
    }
  }

  void proves_pairs_whose_sources_coincide() {
    Random random(1);
    Correspondences pairs;
    while (pairs.size() < 100) {
      pairs.add({1.0, 2.0, 3.0}, random.in_ball(1.5));
    }
    const Solution shifted =
        solvers::run_solver(pairs, 1.0, {.motion = Motion::translation, .time_limit = 1e6});
    for (const Motion motion : {Motion::rigid, Motion::axis}) {
      const Solution turned =
          solvers::run_solver(pairs, 1.0, {.motion = motion, .time_limit = 1e6});
      QCOMPARE(turned.status, Status::optimal);
      CHECK_NEAR(turned.certificate->value, shifted.certificate->value, 0.01);
      QVERIFY(figure_of(turned, "cells") < 10.0 * figure_of(shifted, "cells"));
    }
  }

  void threads_and_observers_change_nothing() {
    for (const std::uint64_t seed : seeds(3)) {
      const synthetic::Problem problem = large_problem(seed, Motion::rigid, 0.9);
      Settings settings = settings_for(problem, "certified");
      settings.solver_parameters.texts["first-pose"] = seed % 2 == 0 ? "on" : "off";
      const Solution watched = solvers::run_solver(problem.pairs, problem.threshold, settings,
                                                   RunControl([](const Event&) {}));
      settings.threads = 1;
      const Solution alone = solvers::run_solver(problem.pairs, problem.threshold, settings);
      QVERIFY2(watched.pose.matrix() == alone.pose.matrix(), at_seed(seed));
      QCOMPARE(figure_of(watched, "cells"), figure_of(alone, "cells"));
    }
  }

  void proves_the_known_scores_of_real_matches() {
    REQUIRE_REAL_DATA();
    Random random(1);
    for (const TableRow& row : data_table("matches.tsv")) {
      const Correspondences pairs = io::read_pairs(data_folder() / row.at("file"));
      const double threshold = std::stod(row.at("threshold"));
      const bool known = row.at("proved") == "yes";
      const Solution solution = solvers::run_solver(
          pairs, threshold,
          {.time_limit = 1e6, .solver_parameters = {{{"prove", known ? "on" : "off"}}}});
      if (known) {
        QVERIFY2(solution.status == Status::optimal, row.at("file").c_str());
        CHECK_NEAR(support_for(pairs, solution.pose, threshold).score, std::stod(row.at("score")),
                   0.02);
      }
      // The first pose is usually optimal already, so equal scores alone would hide bad pruning.
      const LocalFrame frame(pairs, threshold, {});
      const std::string loss =
          loss_in_any_space(frame.to_local(pairs), {}, frame.to_local(solution.pose), random);
      QVERIFY2(loss.empty(), (row.at("file") + ": " + loss).c_str());
    }
  }
};

const bool soundness_registered = registered<SoundnessTest>();

}  // namespace certalign::test

#include "soundness_test.moc"
