#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/geometry/statistics.hpp"
#include "engine/pipeline/given_pose.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"
#include "tests/support/simulated_survey.hpp"

namespace certalign::test {

/// Defects and changes whose true size is known.
class InspectionTest : public QObject {
  Q_OBJECT

  /// Sixty across, with noise of 0.01, and far from the origin.
  template <typename Height>
  static std::shared_ptr<const Cloud> ground(Random& random, Height height) {
    std::vector<Vector3> points;
    while (points.size() < 12'000) {
      const double x = random.uniform(-30.0, 30.0);
      const double y = random.uniform(-30.0, 30.0);
      points.emplace_back(x + 4000.0, y + 7000.0, height(x, y) + 0.01 * random.normal());
    }
    return shared_cloud(points);
  }

  static double level(double /*x*/, double /*y*/) { return 0.0; }

  /// A box from the origin. `wrong` has a bit for each face that is wound inward.
  static std::shared_ptr<const Cloud> block(const Vector3& size, unsigned wrong = 0) {
    Cloud mesh;
    for (unsigned corner = 0; corner < 8; ++corner) {
      mesh.points.emplace_back(
          size.cwiseProduct(Vector3(corner & 1U, corner >> 1U & 1U, corner >> 2U)));
    }
    mesh.triangles = {{0, 2, 3}, {0, 3, 1}, {4, 5, 7}, {4, 7, 6}, {0, 1, 5}, {0, 5, 4},
                      {2, 6, 7}, {2, 7, 3}, {0, 4, 6}, {0, 6, 2}, {1, 3, 7}, {1, 7, 5}};
    for (unsigned face = 0; face < 12; ++face) {
      if ((wrong >> face & 1U) != 0) {
        std::swap(mesh.triangles[face][0], mesh.triangles[face][1]);
      }
    }
    return std::make_shared<const Cloud>(std::move(mesh));
  }

  static Census census_of(const std::shared_ptr<const Cloud>& source,
                          const std::shared_ptr<const Cloud>& target, double tolerance,
                          const Pose& pose = {}) {
    return pipeline::compare_clouds(source, target, pose, {},
                                    {.tolerance = ToleranceBand::of(tolerance)})
        .deviation.value()
        .census.value();
  }

 private slots:
  void a_patch_of_any_height_fails_against_a_mesh_however_it_is_wound() {
    for (const std::uint64_t seed : seeds(4)) {
      Random random(seed);
      const double height = 0.2 * std::pow(50.0, random.uniform());
      std::vector<Vector3> points;
      double outside = 0.0;
      while (points.size() < 5000) {
        points.push_back(random.in_box({Vector3(0, 0, 30), Vector3(100, 60, 30)}));
        points.back().z() += points.back().x() < 20.0 ? height : 0.01 * random.normal();
        outside += points.back().x() < 20.0 ? 1.0 / 5000.0 : 0.0;
      }
      const Census census =
          census_of(shared_cloud(points),
                    block({100, 60, 30}, static_cast<unsigned>(random.index(4096))), 0.1);
      QVERIFY2(census.measured == 5000 && !census.acceptance->passed, at_seed(seed));
      CHECK_NEAR(census.acceptance->within, 1.0 - outside, 1e-9);
      CHECK_NEAR(census.max, height, 1e-5);
    }
  }

  void a_face_that_sank_through_its_sheet_is_told_by_its_normals() {
    Random random(1);
    Cloud scan;
    while (scan.size() < 3000) {
      scan.points.push_back(random.in_box({Vector3(5, 5, 0), Vector3(95, 55, 0)}));
      scan.normals.emplace_back(Eigen::Vector3f::UnitZ());
    }
    const Census census = census_of(std::make_shared<const Cloud>(scan), block({100, 60, 1}), 0.1);
    CHECK_NEAR(census.max, -1.0, 1e-6);
    CHECK_NEAR(census.model_covered.value(), 90.0 * 50.0 / 12'320.0, 0.04);
  }

  void a_steep_pile_or_pit_has_its_share_its_sign_and_its_volume() {
    for (const std::uint64_t seed : seeds(4)) {
      Random random(seed);
      const double slope =
          (seed % 2 == 0 ? 1.0 : -1.0) * std::tan(to_radians(random.uniform(20.0, 60.0)));
      const auto before = ground(random, level);
      const auto after = ground(random, [&](double x, double y) {
        return slope * std::max(0.0, 10.0 - std::hypot(x, y));
      });
      const Report report = pipeline::compare_clouds(
          after, before, {}, {}, {.tolerance = ToleranceBand::of(0.07), .wants_volume = true});
      const Census& census = report.deviation.value().census.value();
      QCOMPARE(census.measured + census.not_compared.not_covered(), after->size());
      const auto within = std::ranges::count_if(
          after->points, [](const Vector3& point) { return std::abs(point.z()) <= 0.07; });
      CHECK_NEAR(census.acceptance->within, static_cast<double>(within) / 12'000.0, 0.01);
      CHECK_NEAR((slope > 0.0 ? census.max : census.min) / (10.0 * slope), 1.0, 0.1);
      const double truth = std::numbers::pi / 3.0 * 1000.0 * std::abs(slope);
      const Volume& volume = report.volume.value();
      CHECK_NEAR(slope > 0.0 ? volume.fill : volume.cut, truth,
                 std::min(volume.uncertainty, 0.02 * truth));
      QCOMPARE_LT(slope > 0.0 ? volume.cut : volume.fill, volume.uncertainty);
    }
  }

  void fill_in_a_pit_is_positive_and_up_can_reverse_it() {
    Random random(1);
    const auto pit = [](double x, double y) { return std::max(8.0, std::hypot(x, y)); };
    const auto before = ground(random, pit);
    const auto after = ground(random, [&](double x, double y) { return pit(x, y) + 0.1; });
    const auto median = [&](const pipeline::Inquiry& inquiry) {
      return pipeline::compare_clouds(after, before, {}, {}, inquiry).deviation.value().median;
    };
    CHECK_NEAR(median({}), 0.1 * std::sqrt(0.5), 0.005);
    CHECK_NEAR(median({.up = -Vector3::UnitZ()}), -0.1 * std::sqrt(0.5), 0.005);
  }

  void one_unchanged_point_in_twenty_is_significant_and_a_small_change_is_found() {
    Random random(seeds(1).front());
    const auto before = ground(random, level);
    for (const auto& [lift, least, most] : {std::tuple(0.0, 0.025, 0.075), {0.02, 0.9, 1.0}}) {
      measure::Changes changes;
      pipeline::compare_clouds(ground(random, level), before, {.translation = {0.0, 0.0, lift}}, {},
                               {}, {}, &changes);
      double significant = 0.0;
      for (std::size_t at = 0; at < changes.distances.size(); ++at) {
        significant +=
            std::abs(changes.distances[at]) > changes.levels_of_detection[at] ? 1.0 : 0.0;
      }
      CHECK_NEAR(significant / 12'000.0, 0.5 * (least + most), 0.5 * (most - least));
    }
  }

  void two_views_of_an_unchanged_object_show_no_defect() {
    const SimulatedSurvey toy = round_the_toy(4, seeds(1).front());
    for (const std::size_t other : {1, 2, 3}) {
      const Census census = census_of(toy.inputs[other].cloud, toy.inputs[0].cloud, 0.003,
                                      toy.truth_between(other, 0));
      QVERIFY2(census.acceptance->within > 0.998,
               std::to_string(census.acceptance->within).c_str());
      QCOMPARE_GT(census.not_compared.not_covered(), 0U);
    }
  }

  void a_dent_that_one_of_two_views_sees_is_still_measured() {
    const SimulatedSurvey toy = round_the_toy(2, seeds(1).front());
    Cloud dented = *toy.inputs[1].cloud;
    const Vector3 ahead = centroid(dented.points).normalized();
    const Vector3 middle = *std::ranges::min_element(dented.points, {}, [&](const Vector3& point) {
      return (point.normalized() - ahead).norm();
    });
    for (Vector3& point : dented.points) {
      point += ((point - middle).norm() < 0.02 ? 0.008 : 0.0) * point.normalized();
    }
    const Census census = census_of(std::make_shared<const Cloud>(dented), toy.inputs[0].cloud,
                                    0.003, toy.truth_between(1, 0));
    QCOMPARE_LT(census.acceptance->within, 0.98);
  }

  void a_slide_loses_the_error_bar_and_the_stable_part_gives_the_pose() {
    Random random(3);
    const auto land = [](double x, double y) {
      return 2.0 * std::sin(0.21 * x + 0.003 * y * y) + 1.5 * std::cos(0.17 * y + 0.05 * x);
    };
    const auto before = ground(random, land);
    const auto after = ground(random, [&](double x, double y) {
      return x < -9.0 ? land(x - 0.06, y - 0.27) - 0.12 : land(x, y);
    });
    const Report whole = pipeline::register_from(after, before, {}, unproved()).report;
    const double error = worst_error(whole.final_pose, {}, after->points);
    QVERIFY(whole.uncertainty ? error < 2.0 * whole.uncertainty->distance
                              : !whole.solution.notes.empty());
    const Report stable =
        pipeline::register_on_stable_part(after, before, whole.final_pose, unproved()).report;
    QCOMPARE_LT(worst_error(stable.final_pose, {}, after->points), 0.015);
  }

  void one_side_of_a_thin_sheet_settles_on_its_own_face() {
    Random random(1);
    Cloud scan{.viewpoint = Vector3(50, 30, 200)};
    while (scan.size() < 8000) {
      scan.points.push_back(random.in_box({Vector3(0, 0, 0.99), Vector3(100, 60, 1.01)}));
    }
    const auto source = std::make_shared<const Cloud>(scan);
    const Pose sunk{.translation = {0.0, 0.0, -1.0}};
    CHECK_NEAR(census_of(source, block({100, 60, 1}), 0.1, sunk).min, -1.0, 0.02);
    const Report report =
        pipeline::register_from(source, block({100, 60, 1}), sunk, unproved()).report;
    CHECK_NEAR(report.final_pose({50, 30, 1}).z(), 1.0, 0.01);
  }
};

const bool inspection_registered = registered<InspectionTest>();

}  // namespace certalign::test

#include "inspection_test.moc"
