#include <certalign/certalign.hpp>
#include <stdexcept>

#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class LibraryTest : public QObject {
  Q_OBJECT

  const Problem problem_ = generate_problem({.pairs = 60, .outliers = 0.5});

  v1::Result solve(v1::Options options) const {
    options.time_limit = 1e6;
    return align_pairs(problem_.pairs.source, problem_.pairs.target, options);
  }

 private slots:
  void proves_the_true_pose_of_pairs() {
    const v1::Result result =
        solve({.threshold = problem_.threshold, .parameters = {{"seed", "7"}}});
    QCOMPARE(result.status + " " + result.verdict, "optimal clear");
    QVERIFY(std::ranges::equal(result.inliers, problem_.inliers));
    QVERIFY((Matrix4(result.transform) - problem_.truth.matrix()).norm() < 0.1);
    CHECK_CONTAINS(result.json.c_str(), "\"seed\": 7");
  }

  void errors_are_standard_exceptions() {
    CHECK_CONTAINS(message_of<std::invalid_argument>([&] { solve({.motion = "affine"}); }),
                   "affine");
    CHECK_CONTAINS(
        message_of<std::invalid_argument>([&] { solve({.parameters = {{"typo", "1"}}}); }), "typo");
    CHECK_CONTAINS(
        message_of<std::invalid_argument>([&] { align_pairs(problem_.pairs.source, {}); }),
        "as many");
    CHECK_CONTAINS(message_of<std::runtime_error>([] { read_points("missing.ply"); }),
                   "missing.ply");
    QVERIFY_THROWS_EXCEPTION(std::runtime_error, align({}, {}));
  }

  void obeys_stop() {
    std::stop_source stop;
    stop.request_stop();
    const Points& points = problem_.pairs.source;
    CHECK_CONTAINS(
        message_of<std::runtime_error>([&] { align(points, points, {.stop = stop.get_token()}); }),
        "Stopped");
  }
};

const bool library_registered = registered<LibraryTest>();

}  // namespace certalign::test

#include "library_test.moc"
