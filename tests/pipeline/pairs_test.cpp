#include <limits>

#include "engine/assess/audit.hpp"
#include "engine/base/errors.hpp"
#include "engine/experiment/sweep.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/synthetic/demos.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::test {

class PairsTest : public QObject {
  Q_OBJECT

  static std::shared_ptr<const Correspondences> pairs_of(const synthetic::ProblemOptions& options) {
    return std::make_shared<const Correspondences>(synthetic::generate_problem(options).pairs);
  }

 private slots:
  void the_pair_demos_are_proved_and_clear_with_their_threshold_or_none() {
    for (const std::string name : {"pairs", "clutter", "turntable"}) {
      synthetic::Demo demo = synthetic::make_demo(name);
      for (const std::optional<double> threshold :
           {demo.settings.threshold, std::optional<double>()}) {
        demo.settings.threshold = threshold;
        const Report report = pipeline::solve_pairs(demo.pairs, unhurried(demo.settings));
        QCOMPARE(report.solution.status, Status::optimal);
        QCOMPARE(report.assessment.verdict, Verdict::clear);
        QVERIFY(!report.voxel && !report.overlap && !report.refined);
        QVERIFY(report.rms > 0.1 * report.threshold && report.rms < report.threshold);
        QVERIFY(assess::truth_errors(report, demo.truth).rotation_degrees < 2.0);
      }
    }
  }

  void bad_pairs_are_named_whether_or_not_a_threshold_is_given() {
    Correspondences broken = synthetic::generate_problem({}).pairs;
    broken.target[7].x() = std::numeric_limits<double>::quiet_NaN();
    const auto solve = [](const Correspondences& pairs) {
      return [&pairs] {
        pipeline::solve_pairs(std::make_shared<const Correspondences>(pairs), unhurried());
      };
    };
    CHECK_CONTAINS(message_of<UsageError>(solve(broken)), "Correspondence 7");
    CHECK_CONTAINS(message_of<NoPoseError>(solve(broken.subset(PairList{0, 1}))),
                   "Too few correspondences");
    CHECK_CONTAINS(message_of<NoPoseError>(solve({})), "Too few correspondences");
  }

  void one_point_repeated_is_not_clear() {
    const std::vector<Vector3> points(5, Vector3::Zero());
    const auto pairs = std::make_shared<const Correspondences>(
        Correspondences{.source = points, .target = points});
    QCOMPARE(pipeline::solve_pairs(pairs, unproved()).assessment.verdict, Verdict::none);
  }

  void measured_lines_and_planes_are_judged() {
    REQUIRE_REAL_DATA();
    const auto pairs = std::make_shared<const Correspondences>(
        io::read_pairs(data_folder() / "primitives/SpaceStation.txt"));
    const Report report = pipeline::solve_pairs(pairs, unhurried({.solver = "dual"}));
    QVERIFY(10 * report.support.inliers.size() > 8 * pairs->size());
    QVERIFY2(report.assessment.verdict == Verdict::clear, report.assessment.reason.c_str());
  }

  void a_sweep_marks_the_range_between_the_noise_and_the_clutter() {
    const experiment::SweepRange range{.from = 1e-4, .to = 1.0, .steps = 9};
    std::size_t told = 0;
    const experiment::Sweep sweep = experiment::sweep_thresholds(
        pairs_of({.clutter = synthetic::Clutter::box}), unproved(), range, {},
        [&](const experiment::Sweep& so_far) { told = so_far.steps.size(); });
    QCOMPARE(told, 9U);
    QCOMPARE(sweep.steps.front().report.threshold, range.from);
    CHECK_NEAR(sweep.steps[4].report.threshold, 0.01, 1e-15);
    QCOMPARE(sweep.steps.back().report.threshold, range.to);
    const experiment::StableRange stable = sweep.stable.value();
    QVERIFY(stable.first >= 4 && stable.last < 8);
    const double suggested = sweep.steps[stable.suggested].report.threshold;
    QVERIFY2(suggested > 0.03 && suggested < 0.11, qPrintable(QString::number(suggested)));
    QVERIFY(sweep.steps[stable.last].drift < 0.1 && sweep.steps.front().drift == 0.0);
  }

  void twins_have_no_stable_range() {
    QVERIFY(!experiment::sweep_thresholds(pairs_of({.twin = 1.0}), unproved(),
                                          experiment::sweep_range_about(0.05))
                 .stable);
  }

  void a_stopped_sweep_keeps_its_steps_and_a_bad_range_is_refused() {
    const auto pairs = pairs_of({});
    std::stop_source stop;
    const auto sweep = [&](const experiment::SweepRange& range) {
      return experiment::sweep_thresholds(pairs, unproved(), range,
                                          RunControl({}, stop.get_token()),
                                          [&](const experiment::Sweep&) { stop.request_stop(); });
    };
    QCOMPARE(sweep(experiment::sweep_range_about(0.05)).steps.size(), 1U);
    QVERIFY_THROWS_EXCEPTION(Cancelled, sweep(experiment::sweep_range_about(0.05)));
    QVERIFY_THROWS_EXCEPTION(UsageError, sweep({.from = 0.0, .to = 1.0}));
    QVERIFY_THROWS_EXCEPTION(UsageError, sweep({.from = 2.0, .to = 1.0}));
    QVERIFY_THROWS_EXCEPTION(UsageError, sweep({.from = 1.0, .to = 2.0, .steps = 1}));
  }
};

const bool pairs_registered = registered<PairsTest>();

}  // namespace certalign::test

#include "pairs_test.moc"
