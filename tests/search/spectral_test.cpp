#include "engine/geometry/fitting/cost.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/first_pose.hpp"
#include "engine/search/spectral/spectral_search.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/oracle.hpp"
#include "tests/support/real/real_data.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

class SpectralTest : public QObject {
  Q_OBJECT

  struct Solved {
    Correspondences pairs;  ///< At a threshold of 1.
    Pose pose;
    Support support;
  };

  /// By the search of all six sides alone, which shares no bound with the spectral test.
  static Solved solved(const Correspondences& given, double threshold) {
    const Correspondences pairs = LocalFrame(given, threshold, {}).to_local(given);
    const Settings settings{
        .tolerance = 1e-4, .time_limit = 1e6, .solver_parameters = {{{"elimination", "off"}}}};
    const Pose pose = solvers::run_solver(pairs, 1.0, settings).pose;
    return {pairs, pose, support_for(pairs, pose, 1.0)};
  }

  /// Small, so that chance agreements are many and the inliers in doubt.
  static Solved crowded(std::uint64_t seed) {
    Random random(seed);
    const synthetic::Problem problem =
        synthetic::generate_problem({.pairs = 20 + random.index(20),
                                     .outliers = random.uniform(0.3, 0.7),
                                     .noise = random.uniform(0.5, 1.3),
                                     .threshold = 1.0,
                                     .shape = synthetic::SourceShape::cube,
                                     .size = random.uniform(8.0, 20.0),
                                     .noise_shape = synthetic::NoiseShape::ball,
                                     .clutter = synthetic::Clutter::box,
                                     .twin = seed % 3 == 0 ? 0.9 : 0.0,
                                     .seed = seed});
    return solved(problem.pairs, problem.threshold);
  }

  /// It is told no pose, and its cutoff stays fixed.
  static PairList kept_above(const Correspondences& pairs, double cutoff) {
    search::ProofState proof(pairs, {.floor = cutoff}, {});
    return search::test_spectrum(proof, all_pairs(pairs.size()),
                                 search::search_graphs(pairs, {}, {}).value().scoring);
  }

  /// The least bound of the cubes that hold the optimum, down to tiny ones.
  static double least_bound_about(const Solved& best) {
    const search::AffinityMatrix matrix =
        search::affinity_matrix(best.pairs, all_pairs(best.pairs.size()),
                                search::search_graphs(best.pairs, {}, {}).value().scoring);
    const PairList rows = all_pairs(matrix.size);
    const PairList entries = all_pairs(matrix.terms.size());
    const Eigen::Quaterniond turn(best.pose.rotation);
    const Eigen::Vector4d quaternion(turn.w(), turn.x(), turn.y(), turn.z());
    search::TurnCube cube;
    quaternion.cwiseAbs().maxCoeff(&cube.face);
    search::SpectralWorkspace workspace;
    search::KeptByOctant kept;
    double least = std::numeric_limits<double>::infinity();
    for (std::size_t depth = 0; depth < search::deepest_turn_level; ++depth) {
      int octant = 0;
      for (int axis = 0; axis < 3; ++axis) {
        const double place = quaternion[(cube.face + 1 + axis) % 4] / quaternion[cube.face];
        octant |= place > cube.centre.at(axis) ? 1 << axis : 0;
      }
      const search::OctantScores scores = search::bound_eigenvalues(
          matrix, {rows, entries}, cube, best.support.score - 1e-6, workspace, kept);
      least = std::min<double>(least, scores.bound.at(octant));
      cube = cube.part(octant);
    }
    return least;
  }

 private slots:
  void the_bound_about_the_optimum_holds_and_is_close() {
    double closest = std::numeric_limits<double>::infinity();
    const std::vector<std::uint64_t> all_seeds = seeds(20);
    for (const std::uint64_t seed : all_seeds) {
      const Solved best = crowded(seed);
      for_each_simd_target([&] {
        const double ratio = least_bound_about(best) / best.support.score;
        QVERIFY2(ratio >= 1.0, at_seed(seed));
        closest = std::min(closest, ratio);
      });
    }
    // So a bound that was 2% too low would have failed.
    QVERIFY(closest < 1.02 || all_seeds.size() == 1);
  }

  void keeps_every_inlier_of_the_optimum() {
    std::size_t left_out = 0;
    const std::vector<std::uint64_t> all_seeds = seeds(20);
    for (const std::uint64_t seed : all_seeds) {
      const Solved best = crowded(seed);
      for_each_simd_target([&] {
        const PairList kept = kept_above(best.pairs, best.support.score - 1e-3);
        QVERIFY2(std::ranges::includes(kept, best.support.inliers), at_seed(seed));
        left_out += best.pairs.size() - kept.size();
      });
    }
    QVERIFY(left_out > 0 || all_seeds.size() == 1);
  }

  void keeps_them_among_some_pairs_as_the_cutoff_rises_and_when_its_budget_ends() {
    for (const std::uint64_t seed : seeds(20)) {
      const Solved best = crowded(seed);
      const graph::Compatibility graphs = search::search_graphs(best.pairs, {}, {}).value();
      PairList some = all_pairs(best.pairs.size());
      std::erase_if(some, [&](PairIndex pair) {
        return pair % 3 == 0 && !std::ranges::binary_search(best.support.inliers, pair);
      });
      for (const double effort : {1e-6, 3e-6, 1e-5, 1e-4, 1.0}) {
        search::ProofState proof(best.pairs, {},
                                 RunControl().with_effort(effort).with_budget(std::nullopt));
        const PairList kept = search::test_spectrum(proof, some, graphs.scoring);
        QVERIFY2(proof.incumbent().cutoff() >= best.support.score ||
                     std::ranges::includes(kept, best.support.inliers),
                 at_seed(seed));
      }
    }
  }

  void what_it_keeps_has_the_exact_optimum() {
    for (const std::uint64_t seed : seeds(150)) {
      synthetic::Problem problem = doubtful_problem(seed, Motion::rigid);
      // Up to 500,000 thresholds wide, with the residuals under the true pose as they were.
      for (std::size_t pair = 0; pair < problem.pairs.size() && seed % 3 == 1; ++pair) {
        const Vector3 shift = std::pow(10.0, 1 + seed % 4) * problem.pairs.source[pair];
        problem.pairs.source[pair] += shift;
        problem.pairs.target[pair] += problem.truth.rotation * shift;
      }
      const Correspondences pairs =
          LocalFrame(problem.pairs, problem.threshold, {}).to_local(problem.pairs);
      const auto best_score = [](const Correspondences& some) {
        return static_cast<double>(some.size()) - exact_tls_cost(some, 1.0, {});
      };
      const double score = best_score(pairs);
      const double rounding = seed % 3 == 1 ? 1e-3 : 1e-6;  // The oracle's own.
      QVERIFY2(best_score(pairs.subset(kept_above(pairs, score - rounding))) > score - rounding,
               at_seed(seed));
    }
  }

  void a_stopped_test_rules_nothing_out() {
    const Solved best = crowded(1);
    std::stop_source stop;
    search::ProofState proof(best.pairs, {.floor = best.support.score},
                             RunControl({}, stop.get_token()));
    const graph::Compatibility graphs = search::search_graphs(best.pairs, {}, {}).value();
    const PairList all = all_pairs(best.pairs.size());
    QVERIFY(search::test_spectrum(proof, all, graphs.scoring).size() < all.size());
    stop.request_stop();
    QCOMPARE(search::test_spectrum(proof, all, graphs.scoring), all);
  }

  void keeps_the_optimum_of_real_matches_with_few_inliers() {
    REQUIRE_REAL_DATA();
    for (const TableRow& row : data_table("matches.tsv")) {
      if (std::stoi(row.at("inliers")) < 45) {
        const Solved best =
            solved(io::read_pairs(data_folder() / row.at("file")), std::stod(row.at("threshold")));
        const PairList kept = kept_above(best.pairs, best.support.score - 1e-3);
        QVERIFY2(std::ranges::includes(kept, best.support.inliers), row.at("file").c_str());
        QVERIFY2(4 * kept.size() < best.pairs.size(), row.at("file").c_str());
      }
    }
  }
};

const bool spectral_registered = registered<SpectralTest>();

}  // namespace certalign::test

#include "spectral_test.moc"
