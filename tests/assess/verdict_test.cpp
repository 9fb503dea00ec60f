#include "engine/assess/verdict.hpp"

#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/random.hpp"
#include "engine/search/quick_pose.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class VerdictTest : public QObject {
  Q_OBJECT

  static Assessment assess(const synthetic::Problem& problem, const Pose& pose) {
    return assess::assess_pairs(problem.pairs, pose, problem.threshold,
                                {.motion = problem.model.motion, .axis = problem.model.axis});
  }
  static Assessment assess_best(const synthetic::Problem& problem) {
    return assess(problem,
                  search::quick_pose(problem.pairs, problem.threshold, problem.model).value());
  }
  static synthetic::Problem unmoved(const std::vector<Vector3>& points, Motion motion) {
    return {.pairs = {.source = points, .target = points},
            .threshold = 0.01,
            .model = {.motion = motion}};
  }
  static void add_plane(Correspondences& pairs, const Vector3& point, const Vector3& normal) {
    pairs.source.push_back(point);
    pairs.target.push_back(point);
    pairs.primitives.push_back(Primitive::plane);
    pairs.directions.push_back(normal);
  }

 private slots:
  void a_well_supported_pose_is_clear_for_every_motion() {
    for (const std::uint64_t seed : seeds(5)) {
      for (const Motion motion : all_motions) {
        const synthetic::Problem problem = synthetic::generate_problem(
            {.outliers = 0.7, .motion = motion, .clutter = synthetic::Clutter::box, .seed = seed});
        const Assessment assessment = assess_best(problem);
        QVERIFY2(assessment.verdict == Verdict::clear, at_seed(seed, assessment.reason));
      }
    }
  }

  void the_papers_experiments_are_clear_at_the_truth_and_never_without_inliers() {
    for (const synthetic::ProblemPreset& preset : synthetic::problem_presets()) {
      if (preset.options.outliers != 0.99) {
        continue;
      }
      for (const std::uint64_t seed : seeds(3)) {
        synthetic::ProblemOptions options = preset.options;
        options.seed = seed;
        const synthetic::Problem problem = synthetic::generate_problem(options);
        const Assessment assessment =
            assess(problem, fit_pose(problem.pairs, problem.inliers, problem.model));
        QVERIFY2(assessment.verdict == Verdict::clear,
                 at_seed(seed, preset.solver + ": " + assessment.reason));
        options.outliers = 1.0;
        QVERIFY2(assess_best(synthetic::generate_problem(options)).verdict != Verdict::clear,
                 at_seed(seed, preset.solver));
      }
    }
  }

  void so_it_is_on_lines_and_planes() {
    for (const synthetic::PrimitiveMix mix :
         {synthetic::PrimitiveMix::lines, synthetic::PrimitiveMix::planes,
          synthetic::PrimitiveMix::mixed}) {
      const synthetic::Problem problem = synthetic::generate_problem(
          {.pairs = 60, .outliers = 0.1, .noise = 0.002, .primitives = mix});
      const Assessment assessment = assess_best(problem);
      QVERIFY2(assessment.verdict == Verdict::clear, assessment.reason.c_str());
    }
  }

  void random_pairs_are_never_clear() {
    for (const std::uint64_t seed : seeds(40)) {
      Random random(seed);
      synthetic::Problem problem{.threshold = random.uniform(0.02, 0.3)};
      for (std::size_t count = seed % 2 == 0 ? 3 + random.index(8) : random.index(200) + 10;
           count > 0; --count) {
        const Vector3 from = random.in_ball(1.0);
        problem.pairs.add(from, random.in_ball(1.0));
      }
      for (const Motion motion : all_motions) {
        problem.model.motion = motion;
        const Assessment assessment = assess_best(problem);
        QVERIFY2(assessment.verdict != Verdict::clear,
                 at_seed(seed, std::string(name_of(motion)) + ": " + assessment.reason));
      }
    }
  }

  void a_twin_is_found_as_the_rival() {
    for (const Motion motion : all_motions) {
      const synthetic::Problem problem =
          synthetic::generate_problem({.motion = motion, .twin = 0.8, .seed = 3});
      const Assessment assessment = assess(problem, problem.truth);
      QCOMPARE(assessment.verdict, Verdict::ambiguous);
      // Those of the twin's pairs that the winner leaves nearly aligned do not count.
      QVERIFY(assessment.rival_ratio > 0.5 && assessment.rival_ratio < 0.9);
      CHECK_NEAR((assessment.rival->pose.matrix() - problem.twin->matrix()).norm(), 0.0, 0.1);
    }
  }

  void a_pose_that_outliers_dragged_is_not_clear() {
    for (const std::uint64_t seed : seeds(60)) {
      const synthetic::Problem problem = synthetic::generate_problem(
          {.outliers = 0.01 * static_cast<double>(1 + seed % 20), .seed = seed});
      const Pose pose = fit_pose(problem.pairs, all_pairs(problem.pairs.size()), {});
      const bool poor = support_for(problem.pairs, pose, problem.threshold).score <
                        0.8 * support_for(problem.pairs, problem.truth, problem.threshold).score;
      QVERIFY2(!poor || assess(problem, pose).verdict != Verdict::clear, at_seed(seed));
    }
    const synthetic::Problem problem = synthetic::generate_problem({});
    const Pose shifted = Pose{.translation = {0.6 * problem.threshold, 0.0, 0.0}} * problem.truth;
    CHECK_CONTAINS(assess(problem, shifted).reason.c_str(), "close to this one");
  }

  void points_on_a_line_fix_only_some_motions() {
    std::vector<Vector3> points;
    for (int step = 1; step <= 20; ++step) {
      points.emplace_back(0.1 * step, 0.002 * (step % 2), 0.0);
    }
    for (const Motion motion : {Motion::rigid, Motion::rotation, Motion::similarity}) {
      CHECK_CONTAINS(assess(unmoved(points, motion), {}).reason.c_str(), "motion free");
    }
    QCOMPARE(assess(unmoved(points, Motion::translation), {}).verdict, Verdict::clear);
    synthetic::Problem about_axis = unmoved(points, Motion::axis);
    QCOMPARE(assess(about_axis, {}).verdict, Verdict::clear);
    about_axis.model.axis = Vector3::UnitX();
    QCOMPARE(assess(about_axis, {}).verdict, Verdict::ambiguous);
  }

  void two_planes_slide_and_a_bare_corner_flips() {
    Random random(1);
    synthetic::Problem problem{.threshold = 0.001};
    for (int face = 0; face < 3; ++face) {
      for (int count = 0; count < 10; ++count) {
        Vector3 point = random.in_ball(1.0);
        point[face] = 0.0;
        add_plane(problem.pairs, point, Vector3::Unit(face));
      }
      const Assessment assessment = assess(problem, {});
      QVERIFY(assessment.verdict != Verdict::clear);
      if (face > 0) {
        CHECK_CONTAINS(assessment.reason.c_str(), face == 1 ? "motion free" : "reaches 100%");
      }
    }
  }

  void tiny_problems_need_something_left_to_check() {
    const std::vector<Vector3> corners{{1, 0, 0}, {0, 2, 0}, {0, 0, 3}, {-1, -1, 0}};
    QCOMPARE(assess(unmoved({corners[0]}, Motion::translation), {}).verdict, Verdict::none);
    QCOMPARE(assess(unmoved({corners[0], corners[1]}, Motion::translation), {}).verdict,
             Verdict::clear);
    QCOMPARE(assess(unmoved({corners[0], corners[1], corners[2]}, Motion::rigid), {}).verdict,
             Verdict::clear);
    synthetic::Problem with_blunders = unmoved(corners, Motion::rigid);
    with_blunders.pairs.add({2, 2, 2}, {-1, 0, 1});
    with_blunders.pairs.add({2, 0, 2}, {1, 0, 1});
    with_blunders.pairs.add({0, 1, 2}, {3, 3, 0});
    QCOMPARE(assess(with_blunders, {}).verdict, Verdict::clear);
  }

  void a_threshold_that_admits_any_pairing_shows_nothing() {
    synthetic::Problem problem = synthetic::generate_problem({.outliers = 0.0});
    problem.threshold = 10.0;
    CHECK_CONTAINS(assess(problem, problem.truth).reason.c_str(), "chance");
  }

  void it_is_not_clear_after_stop() {
    const synthetic::Problem problem = synthetic::generate_problem({});
    std::stop_source stop;
    stop.request_stop();
    const Assessment assessment = assess::assess_pairs(
        problem.pairs, problem.truth, problem.threshold, {}, RunControl({}, stop.get_token()));
    QCOMPARE(assessment.verdict, Verdict::ambiguous);
    CHECK_CONTAINS(assessment.reason.c_str(), "stopped");
  }
};

const bool verdict_registered = registered<VerdictTest>();

}  // namespace certalign::test

#include "verdict_test.moc"
