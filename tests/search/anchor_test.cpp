#include "engine/geometry/fitting/cost.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/anchor/anchor_search.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/search_checks.hpp"

namespace certalign::test {

class AnchorTest : public QObject {
  Q_OBJECT

  static PairList named_above(const Correspondences& pairs, const MotionModel& model,
                              double cutoff) {
    const search::ProofState proof(pairs, {.model = model, .floor = cutoff}, {});
    const PairList all = all_pairs(pairs.size());
    graph::Bits named(graph::words_for(pairs.size()));
    for (const PairIndex anchor : all) {
      for (const PairIndex pair : search::test_anchor(proof, anchor, all, named).inliers) {
        graph::set_bit(named, pair);
      }
    }
    return graph::members_of(named);
  }

  /// How far one pair's true score, at a corner of a cell, lies above the bound of a cell whose
  /// sides are `reach` of that one's.
  static double excess_at(std::uint64_t seed, float reach) {
    Random random(seed);
    const float half = std::ldexp(1.0F, -static_cast<int>(random.index(9)));
    search::TurnCube cube{.face = static_cast<int>(seed % 4), .half = half};
    for (float& centre : cube.centre) {
      centre = (1.0F - half) * static_cast<float>(random.uniform(-1.0, 1.0));
    }
    const auto octant = static_cast<int>(random.index(8));
    search::TurnCube corner = cube.part(octant);
    const Matrix3 middle = search::rotation_at(corner);
    for (float& centre : corner.centre) {
      centre += (random.uniform() < 0.5 ? -1.0F : 1.0F) * corner.half / reach;
    }
    const ScaleRange scales{2.0, seed % 2 == 0 ? 2.0 : 2.0 + half};
    const Pose pose{.rotation = search::rotation_at(corner),
                    .scale = seed % 3 == 0 ? scales.most : scales.least};
    const double bound = std::exp(random.uniform(-1.0, 1.0));
    const Vector3 source = random.in_ball(4.0 / half);
    const Vector3 miss =
        bound * random.uniform() * (pose.rotation * source - middle * source).normalized();
    const Correspondences pairs{.source = {Vector3::Zero(), source},
                                .target = {Vector3::Zero(), pose(source) + miss},
                                .noise_bounds = {1.0, bound}};
    const PairList others{1};
    const std::vector<search::Difference> differences =
        search::AnchoredDifferences(pairs, 0, others).differences(scales, false);
    std::array<std::uint8_t, 1 + search::difference_slack> kept{};
    const double limit =
        search::score_octants(differences.data(), all_pairs(differences.size()), cube, kept.data())
            .bound.at(octant);
    return 1.0 - 0.5 * (miss / bound).squaredNorm() - limit;
  }

 private slots:
  void no_rotation_or_scale_of_a_cell_scores_above_its_bound() {
    const std::vector<std::uint64_t> all_seeds = seeds(5000);
    for_each_simd_target([&] {
      for (const std::uint64_t seed : all_seeds) {
        QVERIFY2(excess_at(seed, 1.0F) <= 0.0, at_seed(seed));
      }
    });
  }

  void the_sampling_catches_a_cell_that_is_five_percent_too_small() {
    std::size_t caught = 0;
    for (std::uint64_t seed = 1; seed <= 5000; ++seed) {
      caught += excess_at(seed, 0.95F) > 0.0 ? 1 : 0;
    }
    QVERIFY(caught > 0);
  }

  void the_anchors_name_every_inlier_of_a_pose_above_the_cutoff() {
    const std::vector<std::uint64_t> all_seeds = seeds(60);
    for_each_simd_target([&] {
      std::size_t left_out = 0;
      for (const std::uint64_t seed : all_seeds) {
        const synthetic::Problem plain =
            doubtful_problem(seed, seed % 2 == 0 ? Motion::rigid : Motion::similarity);
        const synthetic::Problem problem = seed % 4 < 2 ? plain : with_own_bounds(plain, seed);
        const LocalFrame frame(problem.pairs, problem.threshold, problem.model);
        const Correspondences pairs = frame.to_local(problem.pairs);
        const Pose start =
            within_scales(frame.to_local(problem.truth), Vector3::Zero(), problem.model);
        const Support best = support_for(pairs, refit(pairs, start, 1.0, problem.model).pose, 1.0);
        if (best.score > 2.1) {
          const PairList named = named_above(pairs, problem.model, best.score - 1e-6);
          QVERIFY2(std::ranges::includes(named, best.inliers), at_seed(seed));
          left_out += pairs.size() - named.size();
        }
      }
      QVERIFY(left_out > 0 || all_seeds.size() == 1);
    });
  }
};

const bool anchor_registered = registered<AnchorTest>();

}  // namespace certalign::test

#include "anchor_test.moc"
