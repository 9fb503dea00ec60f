#include <set>

#include "engine/surface/nearest_grid.hpp"
#include "engine/synthetic/scene.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/search_checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class LookUpsTest : public QObject {
  Q_OBJECT

  static std::optional<surface::SightLines> sight_of(const Cloud& cloud, double voxel) {
    const auto shared = std::make_shared<const Cloud>(cloud);
    return surface::surfaces_of(surface::prepare_scans(shared, shared, voxel, 1.0))->source.sight;
  }

  /// A hall of 20 by 12 by 4 with a pillar, from a scanner at the origin.
  static Cloud hall() {
    synthetic::Scenery scene;
    scene.box({0, 0, -1.6}, {21, 13, 0.1}, {});
    scene.box({0, 0, 2.5}, {21, 13, 0.1}, {});
    for (const double side : {-1.0, 1.0}) {
      scene.box({10.05 * side, 0, -1.6}, {0.1, 13, 4.2}, {});
      scene.box({0, 6.05 * side, -1.6}, {21, 0.1, 4.2}, {});
    }
    scene.box({4, 0, -1.6}, {1, 1, 4.2}, {});
    return synthetic::scan_scene(scene, {.highest = 45.0, .noise = 0.003});
  }

 private slots:
  void only_open_space_in_the_scanners_view_is_seen_through() {
    const surface::SightLines sight = sight_of(hall(), 0.2).value();
    for (const std::uint64_t seed : seeds(200)) {
      Random random(seed);
      const Vector3 open = random.in_box({Vector3(-8.0, -4.5, -0.5), Vector3(-2.5, 4.5, 1.0)});
      QVERIFY2(sight.passes_through({open, Vector3::UnitX()}, 1.5F), at_seed(seed));
      const Vector3 shadowed = random.in_box({Vector3(5.0, -0.4, -0.5), Vector3(9.0, 0.4, 1.0)});
      const Vector3 outside = 12.5 * random.direction();
      const Vector3 floor(random.uniform(-9.0, 9.0), random.uniform(-5.0, 5.0), -1.5);
      for (const surface::OrientedPoint& disc :
           std::vector<surface::OrientedPoint>{{shadowed, Vector3::UnitX()},
                                               {outside, outside.normalized()},
                                               {floor, Vector3::UnitZ()},
                                               {floor, Vector3::Zero()}}) {
        QVERIFY2(!sight.passes_through(disc, 1.5F), at_seed(seed));
      }
    }
  }

  void a_moved_scan_has_no_viewpoint_unless_it_states_one() {
    for (const Vector3& shift : {Vector3(15.0, 9.0, 3.0), Vector3(4e5, 5e6, 0.0)}) {
      Cloud cloud{.points = moved(hall().points, {.translation = shift})};
      QVERIFY(!sight_of(cloud, 0.2));
      cloud.viewpoint = shift;
      QVERIFY(sight_of(cloud, 0.2).value().viewpoint() == shift);
    }
  }

  void the_tree_agrees_with_brute_force_far_from_the_origin_and_among_repeats() {
    for (const std::uint64_t seed : seeds(6)) {
      Random random(seed);
      const Pose map{.translation = seed % 2 == 0 ? Vector3(4e5, 5e6, 100.0) : Vector3::Zero()};
      std::vector<Vector3> points = moved(hills(random, 1 + random.index(3000)), map);
      points.insert(points.end(), 100, Vector3(1e9, 0.0, 0.0));
      const surface::PointTree tree(points);
      for (const Vector3& query : moved(hills(random, 40), map)) {
        std::vector<double> distances;
        for (const Vector3& point : points) {
          distances.push_back((point - query).norm());
        }
        std::ranges::sort(distances);
        QCOMPARE(tree.nearest(query, 0.5).has_value(), distances.front() < 0.5);
        std::array<std::uint32_t, 7> found{};
        const std::size_t count = tree.nearest_few(query, found);
        QCOMPARE(count, std::min(found.size(), points.size() - 99));
        for (std::size_t place = 0; place < count; ++place) {
          CHECK_NEAR((points[found.at(place)] - query).norm() / distances[place], 1.0, 1e-4);
        }
      }
    }
  }

  void the_tree_finds_any_number_of_neighbours_on_each_instruction_set() {
    for_each_simd_target([] {
      Random random(seeds(1).front());
      // A lattice has many equal distances, and this many points make a tree of several levels.
      std::vector<Vector3> points = hills(random, 20'000);
      for (Vector3& point : points) {
        point = (16.0 * point).array().round() / 16.0;
      }
      const surface::PointTree tree(points);
      for (const std::size_t count : {1, 12, 24, 33, 100}) {
        const Vector3 query = points[random.index(points.size())] + random.in_ball(count % 2 * 3.0);
        std::vector<double> distances;
        for (const std::uint32_t at : surface::spatial_order(points)) {
          distances.push_back((points[at] - query).norm());
        }
        std::ranges::sort(distances);
        CHECK_NEAR((points[tree.nearest(query).value()] - query).norm(), distances[0], 1e-5);
        std::vector<std::uint32_t> found(count);
        QCOMPARE(tree.nearest_few(query, found), count);
        for (std::size_t place = 0; place < count; ++place) {
          CHECK_NEAR((points[found[place]] - query).norm(), distances[place], 1e-5);
        }
        QCOMPARE(std::set(found.begin(), found.end()).size(), count);
      }
      QVERIFY(!tree.nearest(Vector3::Constant(std::nan("")), 1.0));
      std::array<std::uint32_t, 3> few{};
      QCOMPARE(tree.nearest_few(Vector3::Constant(1e300), few), 0U);
    });
  }

  void rough_principal_axes_agree_with_the_exact_ones() {
    for (const std::uint64_t seed : seeds(2000)) {
      Random random(seed);
      // Planes, lines, discs and balls, exact and nearly so.
      const auto spread = [&random] {
        const std::array choices{0.0, 1.0, random.uniform(0.0, 1.0),
                                 std::pow(10.0, random.uniform(-12.0, 0.0))};
        return choices.at(random.index(choices.size()));
      };
      const Matrix3 rotation = random.rotation();
      const Matrix3 scatter =
          rotation * Vector3(spread(), spread(), 1.0).asDiagonal() * rotation.transpose();
      const auto [values, axes] = rough_principal_axes(1e-8 * scatter);
      QVERIFY2((1e8 * values - principal_axes(scatter).values).norm() < 1e-6, at_seed(seed));
      QVERIFY2((1e8 * axes * values.asDiagonal() * axes.transpose() - scatter).norm() < 1e-6,
               at_seed(seed));
      QVERIFY2(axes.isUnitary(1e-6) && axes.determinant() > 0.0, at_seed(seed));
    }
  }

  void the_grid_agrees_with_brute_force_to_a_cell() {
    Random random(seeds(1).front());
    const auto surfaces = surfaces_at(0.5, hills(random, 100), hills(random, 20'000));
    const surface::Surface& surface = surfaces->target.surface;
    const surface::NearestGrid near(surface, false);
    for (const Vector3& point : hills(random, 300)) {
      const Vector3 place = point + random.in_ball(0.7);
      double least = 1e9;
      for (std::size_t at = 0; at < surface.size(); ++at) {
        least = std::min(least, (surface.at(at).point - place).norm());
      }
      CHECK_NEAR((surface.at(near.nearest(place).value()).point - place).norm(), least,
                 0.5 * std::sqrt(3.0));
    }
    QVERIFY(!near.nearest({0.0, 0.0, 50.0}));
    QVERIFY(surface::NearestGrid(surface, true).nearest({0.0, 0.0, 50.0}));
  }
};

const bool look_ups_registered = registered<LookUpsTest>();

}  // namespace certalign::test

#include "look_ups_test.moc"
