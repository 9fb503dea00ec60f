#include "engine/pipeline/pipeline.hpp"
#include "engine/synthetic/demos.hpp"
#include "engine/synthetic/scene.hpp"
#include "tests/pipeline/runs.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class HardScansTest : public QObject {
  Q_OBJECT

  using Points = std::vector<Vector3>;

  static Report report_on(const Points& source, const Points& target,
                          const Settings& settings = {}) {
    return pipeline::register_clouds(shared_cloud(source), shared_cloud(target), unproved(settings))
        .report;
  }

  static void check_found(const Report& report, const Pose& truth, const Points& source,
                          double allowed) {
    CHECK_NEAR(worst_error(report.final_pose, truth, source), 0.0, allowed);
    QVERIFY2(report.assessment.verdict == Verdict::clear, report.assessment.reason.c_str());
  }

  static synthetic::Scenery gallery(double end) {
    synthetic::Scenery scene;
    scene.box({0, 0.5, -0.1}, {900, 8, 0.1}, {});
    scene.box({0, 0.5, 4.0}, {900, 8, 0.1}, {});
    scene.box({0, -2.5, 0}, {900, 0.1, 4}, {});
    scene.box({0, 3.5, 0}, {900, 0.1, 4}, {});
    scene.box({end, 0.5, 0}, {0.1, 8, 4}, {});
    return scene;
  }

 private slots:
  void neither_a_lidars_rings_nor_a_half_turn_make_a_wrong_gallery_clear() {
    for (const std::uint64_t seed : seeds(4)) {
      Random random(seed);
      const synthetic::Scenery scene = gallery(seed % 2 == 0 ? 20.0 : 400.0);
      synthetic::Scanner lidar{.position = {0, 0, 1.6},
                               .lowest = -15,
                               .highest = 15,
                               .columns = 900,
                               .rows = seed % 4 < 2 ? 16 : 32,
                               .range = 80,
                               .noise = 0.01,
                               .seed = seed};
      const Points target = synthetic::scan_scene(scene, lidar).points;
      lidar.position.x() = random.uniform(2.0, 4.0);
      lidar.seed += 1000;
      const Points source = synthetic::scan_scene(scene, lidar).points;
      // Moved away, the scans no longer show where their scanners stood.
      for (const Pose& away :
           {Pose(), Pose{.rotation = random.rotation(), .translation = {4e5, 5e6, 0}}}) {
        const Report report = report_on(source, moved(target, away));
        const double error = worst_error(
            report.final_pose, away * Pose{.translation = {lidar.position.x(), 0, 0}}, source);
        QVERIFY2(error < 0.5 || report.assessment.verdict != Verdict::clear, at_seed(seed));
      }
    }
  }

  void two_dimensional_scans_register_in_their_plane() {
    synthetic::Scenery scene;
    for (const double side : {-1.0, 1.0}) {
      scene.box({7 * side, 0, 0}, {0.1, 10, 3}, {});
      scene.box({0, 4.5 * side, 0}, {15, 0.1, 3}, {});
    }
    scene.box({-4, -4, 0}, {2, 1.5, 3}, {});
    scene.box({6, 3, 0}, {2, 3, 3}, {});
    scene.column({2, -2, 0}, 0.4, 3, {});
    const synthetic::Scanner first{.position = {0, 0, 1},
                                   .lowest = 0,
                                   .highest = 0,
                                   .columns = 1080,
                                   .rows = 2,
                                   .noise = 0.01};
    synthetic::Scanner second = first;
    second.position = {1.5, 1, 1};
    second.heading = 50.0;
    const Points source = synthetic::scan_scene(scene, first).points;
    const Pose truth = second.scene_from_scan().inverse() * first.scene_from_scan();
    for (const Motion motion : {Motion::rigid, Motion::axis}) {
      const Report report =
          report_on(source, synthetic::scan_scene(scene, second).points, {.motion = motion});
      check_found(report, truth, source, 0.03);
      CHECK_NEAR(report.final_pose.rotation(2, 2), 1.0, 1e-9);
    }
  }

  void repeated_points_change_little() {
    Random random(seeds(1).front());
    const Pose truth{.rotation = random.rotation(), .translation = {3, 4, 5}};
    const Points source = hills(random, 4000);
    const Points target = moved(hills(random, 4000), truth);
    const double voxel = report_on(source, target).voxel.value();
    for (const double jitter : {0.0, 0.003}) {
      const auto thrice = [&](const Points& points) {
        Points all;
        for (std::size_t at = 0; at < 3 * points.size(); ++at) {
          all.emplace_back(points[at % points.size()] + jitter * random.normal_vector());
        }
        return all;
      };
      const Report report = report_on(thrice(source), thrice(target));
      CHECK_NEAR(report.voxel.value(), voxel, 0.25 * voxel);
      check_found(report, truth, source, 0.1);
    }
  }

  void probe_strokes_find_their_place_on_a_part() {
    Random random(1);
    const Pose truth{.rotation = random.rotation(), .translation = {30, 40, 50}};
    const Points probe = strokes(random, 0.01);
    const Report report = report_on(probe, moved(hills(random, 40'000), truth));
    check_found(report, truth, probe, 0.05);
    QCOMPARE(report.pose_from, PoseOrigin::surfaces);
  }

  void a_part_in_millimetres_is_found_in_a_scan_in_metres() {
    Random random(1);
    Points part = hills(random, 30'000);
    std::erase_if(part, [](const Vector3& point) { return point.x() < -1.0 || point.y() > 2.0; });
    part = moved(part, {.scale = 10.0});
    const Pose truth{.rotation = random.rotation(), .translation = {0.1, 0.2, 0.9}, .scale = 0.001};
    const Points scan = moved(hills(random, 40'000), truth * Pose{.scale = 10.0});
    check_found(report_on(part, scan, {.motion = Motion::similarity}), truth, part, 5e-4);
  }

  void colour_edges_hold_a_flat_floor() {
    Random random(1);
    std::vector<Box3> tiles;
    while (tiles.size() < 25) {
      const Vector3 corner{random.uniform(-15, 12), random.uniform(-15, 12), -1.0};
      tiles.emplace_back(corner,
                         corner + Vector3{random.uniform(1.5, 5), random.uniform(1.5, 5), 2.0});
    }
    const auto floor = [&](double from, const Pose& pose) {
      const auto cloud = std::make_shared<Cloud>();
      while (cloud->size() < 40'000) {
        const Vector3 point{random.uniform(from, from + 22.0), random.uniform(-15, 15),
                            0.01 * random.normal()};
        const bool dark =
            std::ranges::any_of(tiles, [&](const Box3& tile) { return tile.contains(point); });
        cloud->points.push_back(pose(point));
        cloud->intensities.push_back(
            static_cast<float>((dark ? 0.2 : 0.8) + 0.03 * random.normal()));
      }
      return cloud;
    };
    const Pose truth{.rotation = random.rotation(), .translation = {300, 400, 500}};
    const auto source = floor(-15.0, {});
    const auto target = floor(-7.0, truth);
    check_found(pipeline::register_clouds(source, target, unproved()).report, truth, source->points,
                0.2);
    QVERIFY(report_on(source->points, target->points).assessment.verdict != Verdict::clear);
  }

  void a_few_picks_choose_between_twins() {
    const synthetic::Demo twins = synthetic::make_demo("twins");
    const auto picks = std::make_shared<Correspondences>();
    for (const Vector3& point : sample_of(twins.source->points, 6)) {
      picks->add(point, twins.truth(point));
    }
    check_found(
        pipeline::register_with_pairs(twins.source, twins.target, picks, unhurried()).report,
        twins.truth, twins.source->points, 0.05);
  }

  void scans_of_different_scenes_are_not_clear_and_not_proved_unasked() {
    const Report report = pipeline::register_clouds(synthetic::make_demo("room").source,
                                                    synthetic::make_demo("street").target, {})
                              .report;
    QVERIFY(report.assessment.verdict != Verdict::clear);
    QVERIFY(report.solution.status != Status::optimal);
  }
};

const bool hard_scans_registered = registered<HardScansTest>();

}  // namespace certalign::test

#include "hard_scans_test.moc"
