#include <algorithm>

#include "engine/pipeline/pipeline.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

/// The same input gives the same answer.
class RepeatableTest : public QObject {
  Q_OBJECT

  static std::vector<Vector3> shuffled(std::vector<Vector3> points, Random& random) {
    for (std::size_t left = points.size(); left > 1; --left) {
      std::swap(points[left - 1], points[random.index(left)]);
    }
    return points;
  }

 private slots:
  void neither_the_order_of_the_points_nor_the_threads_change_a_bit() {
    Random random(seeds(1).front());
    std::vector<Vector3> source = hills(random, 9000);
    std::erase_if(source, [](const Vector3& point) { return point.x() < 2.0; });
    const std::vector<Vector3> target = moved(hills(random, 9000), {random.rotation()});
    const Report first =
        pipeline::register_clouds(shared_cloud(source), shared_cloud(target), unproved()).report;
    const Report second =
        pipeline::register_clouds(shared_cloud(shuffled(source, random)),
                                  shared_cloud(shuffled(target, random)), unproved({.threads = 1}))
            .report;
    QVERIFY(first.final_pose == second.final_pose && first.assessment.probability);
    QVERIFY(first.assessment.probability == second.assessment.probability);
    QVERIFY(first.rms == second.rms && first.support.cost == second.support.cost);
  }

  void the_default_effort_ends_a_proof_at_the_same_place() {
    const synthetic::Problem problem = synthetic::generate_problem(
        {.pairs = 1500, .outliers = 1.0, .threshold = 0.1, .clutter = synthetic::Clutter::box});
    const auto solved = [&](int threads) {
      return pipeline::solve_pairs(std::make_shared<const Correspondences>(problem.pairs),
                                   {.threshold = problem.threshold, .threads = threads},
                                   RunControl().with_effort(0.01));
    };
    const Report alone = solved(1);
    const Report shared = solved(2);
    QCOMPARE(alone.solution.status, Status::stopped);
    QVERIFY(alone.solution.pose == shared.solution.pose);
    QCOMPARE(alone.solution.certificate.value().bound, shared.solution.certificate.value().bound);
  }

  void a_time_limit_says_what_it_cut_short() {
    Random random(1);
    const Report report =
        pipeline::register_clouds(shared_cloud(hills(random, 9000)),
                                  shared_cloud(hills(random, 9000)), {.time_limit = 1e-6})
            .report;
    QVERIFY(std::ranges::any_of(report.solution.notes, [](const std::string& note) {
      return note.find("time limit cut short") != std::string::npos;
    }));
  }
};

const bool repeatable_registered = registered<RepeatableTest>();

}  // namespace certalign::test

#include "repeatable_test.moc"
