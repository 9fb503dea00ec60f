#include "engine/synthetic/scene.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class ScannerTest : public QObject {
  Q_OBJECT

 private slots:
  void rays_meet_each_solid_where_geometry_says() {
    for (const synthetic::Solid solid :
         {synthetic::Solid::box, synthetic::Solid::cylinder, synthetic::Solid::ball}) {
      const synthetic::Shape shape{.solid = solid, .half_sides = {2, 2, 2}, .centre = {10, 1, 0}};
      const synthetic::Hit hit =
          synthetic::cast_ray(shape, Vector3::Zero(), Vector3::UnitX()).value();
      CHECK_NEAR(hit.distance, solid == synthetic::Solid::box ? 8.0 : 10.0 - std::sqrt(3.0), 1e-12);
      CHECK_NEAR(hit.normal.y(), solid == synthetic::Solid::box ? 0.0 : -0.5, 1e-12);
      CHECK_NEAR(synthetic::cast_ray(shape, {10, 1, 9}, -Vector3::UnitZ()).value().distance, 7.0,
                 1e-12);
      QVERIFY(!synthetic::cast_ray(shape, Vector3::Zero(), -Vector3::UnitX()));
      QVERIFY(!synthetic::cast_ray(shape, {0, 3.1, 0}, Vector3::UnitX()));
    }
  }

  void a_scan_lies_on_the_scene_and_has_shadows() {
    synthetic::Scenery scene;
    scene.box({0, 10.5, -20}, {40, 1, 40}, {});
    scene.ball({0, 5, 0}, Vector3::Ones(), {});
    const synthetic::Scanner scanner{.heading = 90.0,
                                     .sweep = 60.0,
                                     .lowest = -30.0,
                                     .highest = 30.0,
                                     .columns = 50,
                                     .rows = 50};
    const Cloud cloud = synthetic::scan_scene(scene, scanner);
    QVERIFY(cloud.size() > 2400 && cloud.colours.size() == cloud.size());
    for (const Vector3& scanned : cloud.points) {
      const Vector3 point = scanner.scene_from_scan()(scanned);
      if (point.y() < 9.0) {
        CHECK_NEAR((point - Vector3(0, 5, 0)).norm(), 1.0, 1e-9);
      } else {
        CHECK_NEAR(point.y(), 10.0, 1e-9);
        QVERIFY(std::hypot(point.x(), point.z()) > 2.0);
      }
    }
  }
};

const bool scanner_registered = registered<ScannerTest>();

}  // namespace certalign::test

#include "scanner_test.moc"
