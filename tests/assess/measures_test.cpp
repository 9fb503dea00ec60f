#include "engine/assess/audit.hpp"
#include "engine/assess/causes/cause.hpp"
#include "engine/assess/suggest_threshold.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/search/quick_pose.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class MeasuresTest : public QObject {
  Q_OBJECT

 private slots:
  void audit_and_truth_errors_have_the_values_worked_by_hand() {
    const auto pairs = std::make_shared<const Correspondences>(
        Correspondences{.source = std::vector<Vector3>(4, Vector3::Zero()),
                        .target = {{0, 0, 0}, {0, 0, 0}, {1, 0, 0}, {2.5, 0, 0}}});
    const Report report{.threshold = 2.0, .pairs = pairs, .support = support_for(*pairs, {}, 2.0)};
    const Pose other{.rotation = rotation_from_vector({0.0, 0.0, to_radians(30.0)}),
                     .translation = {2.5, 0.0, 0.0},
                     .scale = 2.0};
    const Audit audit = assess::audit_pose(report, other);
    QCOMPARE(audit.support.inliers, (PairList{2, 3}));
    CHECK_NEAR(audit.excess, (10.25 - 5.0) / 4.0, 1e-12);
    const TruthErrors errors = assess::truth_errors(report, other);
    CHECK_NEAR(errors.rotation_degrees, 30.0, 1e-9);
    QCOMPARE(errors.translation, 2.5);
    QCOMPARE(errors.scale, 0.5);
    QCOMPARE(errors.precision, 1.0 / 3.0);
    QCOMPARE(errors.recall, 0.5);
    QCOMPARE(assess::truth_errors(report, other, PairList{1, 0}).recall, 1.0);
  }

  void only_a_large_factor_gets_a_hint_about_units() {
    Random random(3);
    const Cloud metres{.points = hills(random, 5000)};
    const Cloud millimetres{.points = moved(hills(random, 5000), {.scale = 1000.0})};
    CHECK_CONTAINS(assess::units_hint(millimetres, metres).value().c_str(),
                   "source may be in millimetres");
    CHECK_CONTAINS(assess::units_hint(metres, millimetres).value().c_str(),
                   "target may be in millimetres");
    QVERIFY(!assess::units_hint(
        metres, {.points = moved(metres.points, {.translation = {1e6, 0, 0}, .scale = 8.0})}));
    QVERIFY(!assess::units_hint(metres, {}));
  }

  void the_suggested_threshold_separates_generated_pairs() {
    std::vector<std::uint64_t> tried = seeds(30);
    tried.push_back(167);  // Its few inliers have an unusually small median.
    for (const std::uint64_t seed : tried) {
      Random random(seed);
      const double noise = std::pow(10.0, random.uniform(-3.5, -1.9));
      const synthetic::Problem problem = synthetic::generate_problem(
          {.pairs = 100 + random.index(200),
           .outliers = 0.4 * static_cast<double>(seed % 3),
           .noise = noise,
           .motion = all_motions[seed % 5],
           .clutter = seed % 2 == 0 ? synthetic::Clutter::box : synthetic::Clutter::ball,
           .seed = seed});
      const double ratio = assess::suggest_threshold(problem.pairs, problem.model) / noise;
      QVERIFY2(ratio > 2.4 && ratio < 8.0, at_seed(seed, std::to_string(ratio)));
    }
  }

  void it_follows_the_unit_and_copes_with_exact_and_tiny_problems() {
    const synthetic::Problem problem = synthetic::generate_problem({});
    const Pose change{.translation = {4e8, 5e9, 0.0}, .scale = 1000.0};
    CHECK_NEAR(assess::suggest_threshold({.source = moved(problem.pairs.source, change),
                                          .target = moved(problem.pairs.target, change)},
                                         {}),
               1000.0 * assess::suggest_threshold(problem.pairs, {}), 1e-9);
    for (const std::size_t count : {3, 4, 6, 50}) {
      for (const double noise : {0.0, 0.002}) {
        const synthetic::Problem small = synthetic::generate_problem(
            {.pairs = count, .outliers = 0.0, .noise = noise, .threshold = 0.02});
        const double threshold = assess::suggest_threshold(small.pairs, {});
        QVERIFY(threshold < 0.05);
        const Pose pose = search::quick_pose(small.pairs, threshold, {}).value();
        QCOMPARE(support_for(small.pairs, pose, threshold).inliers.size(), count);
      }
    }
  }

  void on_real_matches_it_is_near_the_conventional_value() {
    REQUIRE_REAL_DATA();
    for (const TableRow& row : data_table("matches.tsv")) {
      if (std::stoi(row.at("pairs")) < 1500) {
        const Correspondences pairs = io::read_pairs(data_folder() / row.at("file"));
        const double ratio = assess::suggest_threshold(pairs, {}) / std::stod(row.at("threshold"));
        QVERIFY2(ratio > 1.0 / 3.0 && ratio < 3.0, row.at("file").c_str());
      }
    }
  }
};

const bool measures_registered = registered<MeasuresTest>();

}  // namespace certalign::test

#include "measures_test.moc"
