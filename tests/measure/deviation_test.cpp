#include "engine/measure/deviation.hpp"

#include "engine/base/errors.hpp"
#include "engine/measure/comparison.hpp"
#include "engine/measure/region.hpp"
#include "engine/pipeline/given_pose.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class DeviationTest : public QObject {
  Q_OBJECT

  static std::vector<Vector3> plate(Random& random, std::size_t count) {
    std::vector<Vector3> points = hills(random, count);
    std::ranges::for_each(points, [](Vector3& point) { point.z() = 0.0; });
    return points;
  }

 private slots:
  void a_lift_is_measured_with_its_sign_at_any_voxel_and_place() {
    for (const std::uint64_t seed : seeds(2)) {
      Random random(seed);
      const Pose far{.rotation = random.rotation(), .translation = {4e5, 5e6, 0.0}, .scale = 2.0};
      const Cloud target{.points = moved(plate(random, 20'000), far),
                         .viewpoint = far({0.0, 0.0, 9.0})};
      const auto source = shared_cloud(plate(random, 20'000));
      for (const double voxel : {0.7, 3.0}) {
        for (const double lift : {-0.3 * voxel, 0.0, 0.05 * voxel}) {
          const Report report = pipeline::compare_clouds(
              source, std::make_shared<Cloud>(target), far * Pose{.translation = {0.3, 0.1, lift}},
              {.voxel = voxel});
          QVERIFY2(report.deviation && report.deviation->compared > 17'000, at_seed(seed));
          CHECK_NEAR(report.deviation->median, 2.0 * lift, 1e-4);
          CHECK_NEAR(report.rms, 2.0 * std::abs(lift), 1e-4);
        }
        QVERIFY(!pipeline::compare_clouds(source, std::make_shared<Cloud>(target),
                                          far * Pose{.translation = {0.0, 0.0, 1.1 * voxel}},
                                          {.voxel = voxel})
                     .deviation);
      }
    }
  }

  void the_gaps_between_rings_do_not_show_and_the_far_side_is_not_compared() {
    Random random(1);
    std::vector<Vector3> rings = plate(random, 30'000);
    std::erase_if(rings, [](const Vector3& point) { return point.x() > 0.0; });
    std::ranges::for_each(rings, [](Vector3& point) { point.y() = std::round(point.y()); });
    const auto source = shared_cloud(plate(random, 10'000));
    const measure::Comparison comparison(source, shared_cloud(rings), {.voxel = 0.8}, {});
    const std::vector<float> deviations =
        measure::deviations_of(source->points, comparison.surface_distance(),
                               {.translation = {0.0, 0.0, 0.01}}, {})
            .values;
    for (std::size_t at = 0; at < source->size(); ++at) {
      QVERIFY(source->points[at].x() < 1.5 || std::isnan(deviations[at]));
      QVERIFY(std::isnan(deviations[at]) || std::abs(std::abs(deviations[at]) - 0.01) < 1e-4);
    }
    QCOMPARE_GT(measure::summary_of({deviations})->compared, 4500U);
  }

  void a_mesh_is_measured_to_its_faces() {
    const auto roof = std::make_shared<Cloud>(Cloud{
        .points = {{-10, -10, 0}, {0, -10, 5}, {0, 10, 5}, {-10, 10, 0}, {10, -10, 0}, {10, 10, 0}},
        .triangles = {{0, 1, 2}, {0, 2, 3}, {1, 4, 5}, {1, 5, 2}}});
    Random random(2);
    std::vector<Vector3> points = plate(random, 5000);
    for (Vector3& point : points) {
      point *= 0.6;
      point.z() = 5.0 - 0.5 * std::abs(point.x()) + 0.01 * point.y();
    }
    const auto source = shared_cloud(points);
    const measure::Comparison comparison(source, roof, {.voxel = 0.5}, {});
    const std::vector<float> deviations =
        measure::deviations_of(points, comparison.surface_distance(), {}, {}).values;
    for (std::size_t at = 0; at < points.size(); ++at) {
      if (std::abs(points[at].x()) > 1.5) {
        CHECK_NEAR(deviations[at], 0.01 * points[at].y() / std::hypot(1.0, 0.5), 1e-5);
      }
    }
    std::stop_source stop;
    stop.request_stop();
    QVERIFY_THROWS_EXCEPTION(Cancelled,
                             measure::deviations_of(points, comparison.surface_distance(), {},
                                                    RunControl({}, stop.get_token())));
  }

  void summaries_have_the_values_worked_by_hand() {
    const std::vector<float> values{-1.0F, 1.0F, 2.0F, std::nanf(""), 2.0F, 96.0F};
    const Deviation summary = measure::summary_of({values}, ToleranceBand::of(1.5)).value();
    QCOMPARE(summary.compared, 5U);
    QCOMPARE(summary.median, 2.0);
    QCOMPARE(summary.mean, 20.0);
    CHECK_NEAR(measure::rms_of_fit(values), std::sqrt(2.5), 1e-9);
    QCOMPARE(summary.census->acceptance->within, 0.4);
    for (const bool is_given : {false, true}) {
      const Deviation near =
          measure::summary_of({values, {}, 10.0, is_given}, ToleranceBand{0.0, 99.0}).value();
      QVERIFY(near.mean == 1.0 && near.compared == 4);
      QCOMPARE(near.census->max, is_given ? 2.0 : 96.0);
      QCOMPARE(near.census->acceptance->within, is_given ? 0.6 : 0.8);
    }
  }

  void a_region_is_a_cone_or_a_prism_within_its_slab() {
    measure::Region region{.outline = {{0, 0}, {1, 0}, {1, 1}, {0.5, 0.2}, {0, 1}}};
    QVERIFY(region.contains({5.0, 1.0, -10.0}) && !region.contains({5.0, 5.0, -10.0}));
    QVERIFY(!region.contains({-5.0, -1.0, 10.0}));
    region.is_perspective = false;
    QVERIFY(!region.contains({5.0, 1.0, -10.0}) && region.contains({0.5, 0.1, 10.0}));
    region.slab = measure::Slab();
    QVERIFY(region.contains({0.5, 0.1, 0.4}) && !region.contains({0.5, 0.1, 0.6}));
    region.is_inverted = true;
    QVERIFY(!region.contains({0.5, 0.1, 0.4}) && region.contains({0.5, 0.1, 0.6}));
  }
};

const bool deviation_registered = registered<DeviationTest>();

}  // namespace certalign::test

#include "deviation_test.moc"
