#include "engine/refine/local_plane.hpp"

#include <Eigen/Eigenvalues>
#include <array>
#include <cmath>
#include <unordered_set>

#include "engine/surface/downsampling/voxel_key.hpp"

namespace certalign::refine {

LocalPlane plane_near(const Vector3& place, std::span<const Vector3> points,
                      const surface::PointTree& tree, const Vector3& fallback) {
  std::array<std::uint32_t, 12> near{};
  const std::size_t found = tree.nearest_few(place, near);
  Vector3 sum = Vector3::Zero();
  Matrix3 products = Matrix3::Zero();
  for (const std::uint32_t index : std::span(near).first(found)) {
    const Vector3 offset = points[index] - place;
    sum += offset;
    products += offset * offset.transpose();
  }
  const auto count = static_cast<double>(found);
  const Matrix3 scatter = (products - sum * sum.transpose() / count) / count;
  Eigen::SelfAdjointEigenSolver<Matrix3> solver;
  solver.computeDirect(scatter);
  const Vector3& spreads = solver.eigenvalues();
  const bool is_flat = spreads[1] > 0.15 * spreads[2] && spreads[0] < 0.1 * spreads[1];
  const Vector3 normal = is_flat ? Vector3(solver.eigenvectors().col(0)) : fallback;
  return {normal, normal.dot(scatter * normal), std::sqrt(scatter.trace())};
}

std::vector<surface::OrientedPoint> spread_points(const Cloud& cloud,
                                                  const surface::ScanSurface& surface) {
  const auto grid = surface::VoxelGrid::about(surface.extent.centre, 0.5 * surface.voxel());
  std::unordered_set<std::uint64_t> taken;
  std::vector<surface::OrientedPoint> spread;
  for (const Vector3& point : sample_of(cloud.points, 30'000)) {
    if (taken.insert(surface::hash_of(surface::key_at((point - grid.origin) / grid.voxel)))
            .second) {
      spread.push_back({point, Vector3::Zero()});
    }
  }
  return spread;
}

}  // namespace certalign::refine
