#include <fcntl.h>
#include <unistd.h>

#include <Eigen/Geometry>
#include <QScopeGuard>
#include <array>
#include <certalign/certalign.hpp>
#include <cstdio>
#include <future>
#include <stdexcept>

#include "engine/synthetic/problem.hpp"
#include "tests/io/scratch.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class LibraryTest : public QObject {
  Q_OBJECT

  const synthetic::Problem problem_ = synthetic::generate_problem({.pairs = 60, .outliers = 0.5});

  v1::Result solve(v1::Options options) const {
    options.time_limit = 1e6;
    return align_pairs(problem_.pairs.source, problem_.pairs.target, options);
  }

  /// What `work` prints on standard output, when run in this folder.
  template <typename Work>
  static std::string output_in(const Scratch& scratch, Work work) {
    const std::filesystem::path folder = std::filesystem::current_path();
    std::filesystem::current_path(scratch.folder());
    std::fflush(stdout);
    const int usual = dup(STDOUT_FILENO);
    const int file = creat("output.txt", 0600);
    const auto restore = qScopeGuard([&] {
      dup2(usual, STDOUT_FILENO);
      close(usual);
      close(file);
      std::filesystem::current_path(folder);
    });
    dup2(file, STDOUT_FILENO);
    work();
    std::fflush(stdout);
    return scratch.read("output.txt");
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

  void the_dual_solver_is_silent_and_runs_on_two_threads_at_once() {
    const Scratch scratch;
    const synthetic::Problem clean = synthetic::generate_problem({.pairs = 30, .outliers = 0.0});
    const auto run = [&] {
      return align_pairs(clean.pairs.source, clean.pairs.target,
                         {.solver = "dual", .time_limit = 1e6});
    };
    std::array<v1::Result, 2> results;
    const std::string printed = output_in(scratch, [&] {
      std::future<v1::Result> other = std::async(std::launch::async, run);
      results = {run(), other.get()};
    });
    QCOMPARE(printed, "");

    const auto columns = [](const std::vector<Vector3>& points) {
      return Eigen::Matrix3Xd::Map(points.front().data(), 3, std::ssize(points));
    };
    const Matrix4 best =
        Eigen::umeyama(columns(clean.pairs.source), columns(clean.pairs.target), false);
    for (const v1::Result& result : results) {
      QCOMPARE(result.status, "optimal");
      CHECK_NEAR((Matrix4(result.transform) - best).norm(), 0.0, 1e-6);
    }
  }

  void each_pair_can_have_its_own_bound() {
    Correspondences pairs = problem_.pairs;
    std::vector<double> bounds(pairs.size(), problem_.threshold);
    const PairIndex loose = problem_.inliers.front();
    pairs.target[loose].x() += 0.5;
    QVERIFY(align_bounded_pairs(pairs.source, pairs.target, bounds).inliers.front() != loose);
    bounds[loose] = 1.0;
    const v1::Result result =
        align_bounded_pairs(pairs.source, pairs.target, bounds, {.time_limit = 1e6});
    QVERIFY(result.status == "optimal" && std::ranges::equal(result.inliers, problem_.inliers));
    bounds.pop_back();
    CHECK_CONTAINS(message_of<std::invalid_argument>(
                       [&] { align_bounded_pairs(pairs.source, pairs.target, bounds); }),
                   "every correspondence");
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
