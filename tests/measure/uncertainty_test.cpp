#include <set>

#include "engine/geometry/statistics.hpp"
#include "engine/pipeline/given_pose.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/real/real_data.hpp"
#include "tests/support/real/real_parts.hpp"
#include "tests/support/shapes.hpp"
#include "tests/support/stations.hpp"

namespace certalign::test {

class UncertaintyTest : public QObject {
  Q_OBJECT

 private slots:
  void the_error_bar_covers_the_truth_and_the_rms_is_the_noise() {
    std::vector<double> ratios;
    for (const std::uint64_t seed : seeds(12)) {
      const Stations stations = simulated_stations(1000 + seed);
      const Report report =
          pipeline::register_from(stations.source, stations.target, stations.truth, {}).report;
      if (report.uncertainty) {
        ratios.push_back(report.uncertainty->distance / stations.error_of(report.final_pose));
        QVERIFY2(report.rms < 2.0 * stations.noise, at_seed(seed));
      }
    }
    // A small sample: the benchmark `uncertainty` has the shares.
    QCOMPARE_GE(ratios.size(), seeds(12).size() * 2 / 3);
    QCOMPARE_GE(quantile(ratios, 0.1), 1.0);
    QCOMPARE_LT(quantile(ratios, 0.5), 3.0);
  }

  void the_error_bar_covers_nine_in_ten_halves_of_real_depth_scans() {
    REQUIRE_REAL_DATA();
    std::vector<double> ratios;
    for (const RealScan& scan : real_scans()) {
      if (scan.sensor == "depth camera") {
        const BarAndError found = on_halves(scan, 3).value_or(BarAndError{0.0, 1.0});
        ratios.push_back(found.bar / found.error);
      }
    }
    QCOMPARE_GE(quantile(ratios, 0.1), 1.0);
    QCOMPARE_LT(quantile(ratios, 0.5), 3.0);
  }

  void points_on_one_lattice_do_not_draw_the_pose_to_a_step_of_it() {
    constexpr double step = 0.08;
    Random random(4);
    std::set<std::array<double, 3>> sites;
    for (const Vector3& point : hills(random, 300'000)) {
      const Vector3 site = step * (point / step).array().round();
      sites.insert({site.x(), site.y(), site.z()});
    }
    std::array<std::vector<Vector3>, 2> halves;
    for (const auto& [x, y, z] : sites) {
      halves.at(random.index(2)).emplace_back(x, y, z);
    }
    const Report report =
        pipeline::register_from(shared_cloud(halves[0]), shared_cloud(halves[1]), {}, {}).report;
    QCOMPARE_LT(worst_error(report.final_pose, {}, halves[0]), 0.15 * step);
  }

  void the_weakest_motion_runs_along_the_furrows() {
    Random random(1);
    const auto furrows = [&random] {
      std::vector<Vector3> points = hills(random, 30'000);
      for (Vector3& point : points) {
        point.z() = on_hills(0.0, 2.0 * point.y()).z() + 0.4 * on_hills(point.x(), 0.0).z() +
                    0.01 * random.normal();
      }
      return shared_cloud(points);
    };
    const auto source = furrows();
    const Report report = pipeline::register_from(source, furrows(), {}, {}).report;
    QVERIFY2(report.uncertainty, report.assessment.reason.c_str());
    QCOMPARE_GT(std::abs(report.uncertainty->weakest_shift.x()), 0.8);
  }

  void a_given_pose_is_not_clear_for_lying_near_one_that_is() {
    const Stations stations = simulated_stations(1000);
    const auto verdict_at = [&](double shift) {
      return pipeline::opinion_of(stations.source, stations.target,
                                  Pose{.translation = {shift, 0.0, 0.0}} * stations.truth,
                                  {.voxel = 0.1})
          .verdict;
    };
    QVERIFY(verdict_at(0.0) == Verdict::clear);
    for (const double shift : {0.06, 0.15, 1.0}) {
      QVERIFY(verdict_at(shift) != Verdict::clear);
    }
  }

  void refining_on_stable_ground_ignores_what_has_sunk() {
    Random random(2);
    std::vector<Vector3> points = hills(random, 40'000);
    std::vector<Vector3> stable;
    for (Vector3& point : points) {
      point.x() < -4.0 ? stable.push_back(point) : void(point.z() -= 0.002 * (point.x() + 4.0));
    }
    const auto source = shared_cloud(points);
    const auto target = shared_cloud(hills(random, 40'000));
    const Pose start{.translation = {0.1, 0.1, 0.0}};
    const Pose whole = pipeline::register_from(source, target, start, {}).report.final_pose;
    const Pose part = pipeline::register_on_part(source, shared_cloud(stable), target, start, {})
                          .report.final_pose;
    QCOMPARE_LT(worst_error(part, {}, stable), 0.3 * worst_error(whole, {}, stable));
  }
};

const bool uncertainty_registered = registered<UncertaintyTest>();

}  // namespace certalign::test

#include "uncertainty_test.moc"
