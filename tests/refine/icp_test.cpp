#include "engine/refine/icp.hpp"

#include "engine/base/errors.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class IcpTest : public QObject {
  Q_OBJECT

  static constexpr double voxel = 0.5;

  static std::vector<surface::OrientedPoint> oriented(const std::vector<Vector3>& points) {
    return surface::oriented_points(surface::downsample(points, voxel, 100'000).value(), 2.5F);
  }

  static Pose small_pose(const MotionModel& model, Random& random) {
    const Vector3 axis = model.motion == Motion::axis ? model.axis : random.direction();
    return {.rotation = rotation_from_vector((model.rotates() ? 0.03 : 0.0) * axis),
            .translation = (model.translates() ? 0.4 : 0.0) * random.direction(),
            .scale = model.motion == Motion::similarity ? 1.02 : 1.0};
  }

 private slots:
  void finds_a_nearby_pose_of_every_motion_from_a_partial_overlap() {
    Random random(1);
    std::vector<Vector3> part = hills(random, 40'000);
    std::erase_if(part, [](const Vector3& point) { return point.x() > 3.0; });
    const std::vector<surface::OrientedPoint> source = oriented(hills(random, 40'000));
    for (const Motion motion : all_motions) {
      const MotionModel model{.motion = motion, .axis = random.direction()};
      const Pose truth = small_pose(model, random);
      const surface::Surface target(oriented(moved(part, truth)), voxel);
      const Pose found = refine::refine_pose(source, target, {}, {.model = model});
      CHECK_NEAR(angle_between(found.rotation, truth.rotation), 0.0, 1e-3);
      CHECK_NEAR((found.translation - truth.translation).norm(), 0.0, 0.02);
      CHECK_NEAR(found.scale, truth.scale, 2e-3);
    }
  }

  void keeps_to_the_motion_even_where_the_scans_ask_for_more() {
    Random random(2);
    const std::vector<surface::OrientedPoint> source = oriented(hills(random, 20'000));
    const Pose truth = small_pose({.motion = Motion::similarity}, random);
    const surface::Surface target(oriented(moved(hills(random, 20'000), truth)), voxel);
    const Vector3 axis = random.direction();
    const auto refined = [&](Motion motion) {
      return refine::refine_pose(source, target, {}, {.model = {.motion = motion, .axis = axis}});
    };
    QCOMPARE(refined(Motion::rigid).scale, 1.0);
    CHECK_NEAR((refined(Motion::axis).rotation * axis - axis).norm(), 0.0, 1e-14);
    QVERIFY(refined(Motion::rotation).translation == Vector3::Zero());
    QVERIFY(refined(Motion::translation).rotation == Matrix3::Identity());
  }

  void does_not_slide_along_a_plane_or_move_without_contact() {
    Random random(3);
    std::vector<Vector3> plane = hills(random, 20'000);
    for (Vector3& point : plane) {
      point.z() = 0.0;
    }
    const surface::Surface target(oriented(plane), voxel);
    const Pose found =
        refine::refine_pose(oriented(plane), target, {.translation = {0.3, 0.2, 0.4}});
    CHECK_NEAR((found.translation - Vector3(0.3, 0.2, 0.0)).norm(), 0.0, 1e-6);
    const Pose apart{.translation = {0.0, 0.0, 50.0}};
    QVERIFY(refine::refine_pose(oriented(plane), target, apart).matrix() == apart.matrix());
  }

  void stop_ends_it_after_the_iteration() {
    Random random(4);
    const std::vector<surface::OrientedPoint> points = oriented(hills(random, 20'000));
    std::stop_source stop;
    const RunControl control([&](const Event&) { stop.request_stop(); }, stop.get_token());
    QVERIFY_THROWS_EXCEPTION(Cancelled, refine::refine_pose(points, {points, voxel},
                                                            small_pose({}, random), {}, control));
  }
};

const bool icp_registered = registered<IcpTest>();

}  // namespace certalign::test

#include "icp_test.moc"
