#include <map>

#include "engine/base/errors.hpp"
#include "engine/surface/downsampling/mesh_sampling.hpp"
#include "engine/surface/downsampling/scan_pair.hpp"
#include "engine/surface/downsampling/suggest_voxel.hpp"
#include "tests/support/checks.hpp"
#include "tests/support/shapes.hpp"

namespace certalign::test {

class DownsamplingTest : public QObject {
  Q_OBJECT

  static std::shared_ptr<const Cloud> cloud_of(std::vector<Vector3> points) {
    return std::make_shared<const Cloud>(Cloud{.points = std::move(points)});
  }

 private slots:
  void gives_the_mean_of_each_occupied_cube() {
    Random random(1);
    const std::vector<Vector3> points = hills(random, 50'000);
    const surface::VoxelGrid grid{.origin = {0.1, -0.2, 0.3}, .voxel = 0.25};
    const auto cube_of = [&](const Vector3& point) {
      const Vector3 at = (point - grid.origin) / grid.voxel;
      return std::array{std::floor(at.x()), std::floor(at.y()), std::floor(at.z())};
    };
    std::map<std::array<double, 3>, std::vector<Vector3>> cubes;
    for (const Vector3& point : points) {
      cubes[cube_of(point)].push_back(point);
    }
    const std::vector<Vector3> means = surface::voxel_means(points, grid).value();
    QCOMPARE(means.size(), cubes.size());
    for (const Vector3& mean : means) {
      CHECK_NEAR((mean - centroid(cubes.at(cube_of(mean)))).norm(), 0.0, 1e-12);
    }
    QVERIFY(surface::voxel_means(points, grid, means.size()));
    QVERIFY(!surface::voxel_means(points, grid, means.size() - 1));
  }

  void neither_a_shift_nor_a_unit_changes_the_downsampled_points() {
    Random random(2);
    const std::vector<Vector3> points = hills(random, 30'000);
    const double voxel = surface::suggest_voxel(points, points);
    const surface::DownsampledCloud plain = surface::downsample(points, voxel, 100'000).value();
    for (const Pose& change :
         {Pose{.translation = {4.5e5, 5.4e6, 300.0}}, Pose{.scale = 1e3}, Pose{.scale = 1e-3}}) {
      const std::vector<Vector3> changed = moved(points, change);
      CHECK_NEAR(surface::suggest_voxel(changed, changed) / change.scale, voxel, 1e-12);
      const surface::DownsampledCloud downsampled =
          surface::downsample(changed, voxel * change.scale, 100'000).value();
      QCOMPARE(downsampled.size(), plain.size());
      for (std::size_t at = 0; at < plain.size(); ++at) {
        CHECK_NEAR((change.inverse()(downsampled.points[at]) - plain.points[at]).norm(), 0.0, 1e-8);
      }
    }
  }

  void far_strays_do_not_disturb_the_grid() {
    Random random(3);
    std::vector<Vector3> points = hills(random, 30'000);
    const double voxel = surface::suggest_voxel(points, points);
    points.front() = Vector3::Constant(3e38);
    points.back() = Vector3::Constant(-1e300);
    CHECK_NEAR(surface::suggest_voxel(points, points), voxel, 0.1 * voxel);
    CHECK_NEAR(static_cast<double>(surface::downsample(points, voxel, 100'000).value().size()),
               6000.0, 1200.0);
  }

  void a_sparse_cloud_gets_a_voxel_above_its_spacing() {
    Random random(4);
    const std::vector<Vector3> sparse = hills(random, 900);
    const std::vector<Vector3> dense = hills(random, 50'000);
    for (const double voxel :
         {surface::suggest_voxel(sparse, sparse), surface::suggest_voxel(dense, sparse)}) {
      QVERIFY2(voxel > 0.7 && voxel < 1.5, qPrintable(QString::number(voxel)));
    }
  }

  void a_coarse_mesh_is_sampled_evenly_and_a_bare_cloud_is_not() {
    const auto mesh =
        std::make_shared<const Cloud>(Cloud{.points = {{0, 0, 0}, {3, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                            .triangles = {{0, 1, 2}, {0, 2, 3}}});
    const std::vector<Vector3> points = surface::with_sampled_faces(mesh)->points;
    QVERIFY(points.size() > 100'000);
    // The faces' own centroids, weighted three to one by area.
    CHECK_NEAR((centroid(points) - Vector3(0.75, 1.0 / 3.0, 1.0 / 12.0)).norm(), 0.0, 0.01);
    const std::shared_ptr<const Cloud> bare = cloud_of(mesh->points);
    QVERIFY(surface::with_sampled_faces(bare) == bare);
  }

  void a_fine_mesh_keeps_its_vertices() {
    constexpr std::uint32_t side = 200;
    auto mesh = std::make_shared<Cloud>();
    for (std::uint32_t at = 0; at < side * side; ++at) {
      const std::uint32_t row = at / side;
      mesh->points.emplace_back(at % side, row, 0.0);
      if (at % side > 0 && row > 0) {
        mesh->triangles.push_back({at, at - 1, at - side});
        mesh->triangles.push_back({at - 1, at - side - 1, at - side});
      }
    }
    QVERIFY(surface::with_sampled_faces(mesh) == mesh);
  }

  void hopeless_input_is_named() {
    Random random(5);
    const auto cloud = cloud_of(hills(random, 210'000));
    const auto dot = cloud_of(std::vector<Vector3>(10, Vector3::Ones()));
    CHECK_CONTAINS(message_of<UsageError>([&] { surface::prepare_scans(cloud, cloud, 1e-6, 1.0); }),
                   "leaves more than 200,000 points");
    CHECK_CONTAINS(message_of<NoPoseError>([&] { surface::prepare_scans(cloud, dot, {}, 1.0); }),
                   "no two distinct points");
    CHECK_CONTAINS(
        message_of<NoPoseError>([&] { surface::prepare_scans(cloud_of({}), cloud, {}, 1.0); }),
        "The source has no points");
  }
};

const bool downsampling_registered = registered<DownsamplingTest>();

}  // namespace certalign::test

#include "downsampling_test.moc"
