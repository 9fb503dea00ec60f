#include "engine/refine/local_plane.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_set>

#include "engine/surface/downsampling/voxel_grid.hpp"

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
  const PrincipalAxes shape = rough_principal_axes(scatter);
  const Vector3& spreads = shape.values;
  const bool is_flat = spreads[1] > 0.15 * spreads[2] && spreads[0] < 0.1 * spreads[1];
  const Vector3 normal = is_flat ? Vector3(shape.axes.col(0)) : fallback;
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

std::optional<TangentPlane> tangent_plane_under(const Vector3& place,
                                                std::span<const Vector3> points,
                                                const surface::PointTree& tree) {
  constexpr std::size_t count = 24;
  std::array<std::uint32_t, count> near{};
  if (tree.nearest_few(place, near) < count) {
    return std::nullopt;
  }
  Eigen::Matrix<double, 3, count> offsets;
  for (std::size_t at = 0; at < count; ++at) {
    offsets.col(static_cast<Eigen::Index>(at)) = points[near.at(at)] - place;
  }
  const Vector3 mean = offsets.rowwise().mean();
  const Matrix3 scatter =
      offsets.lazyProduct(offsets.transpose()) / count - mean * mean.transpose();
  const PrincipalAxes shape = rough_principal_axes(scatter);
  const Vector3& spreads = shape.values;
  const Matrix3& axes = shape.axes;
  const double radius = std::sqrt(spreads[1] + spreads[2]);
  const Eigen::Array2d aside = (axes.transpose() * mean).tail<2>();
  const bool is_amid_a_patch = spreads[1] > 0.15 * spreads[2] && spreads[0] < 0.25 * spreads[1] &&
                               (aside.square() / spreads.tail<2>().array()).sum() < 1.0;
  if (!is_amid_a_patch) {
    return std::nullopt;
  }

  using Terms = Eigen::Vector<double, 6>;
  Eigen::Matrix<double, 6, 6> products = 1e-3 * Eigen::Matrix<double, 6, 6>::Identity();
  products(0, 0) = 0.0;
  Terms sums = Terms::Zero();
  double squares = 0.0;
  for (const auto& offset : offsets.colwise()) {
    const Vector3 local = axes.transpose() * offset / radius;
    const Terms terms(1.0, local.y(), local.z(), local.y() * local.y(), local.y() * local.z(),
                      local.z() * local.z());
    // Which points are at the rim depends on the place's height, so they count for less.
    const double weight = std::exp(-0.7 * local.tail<2>().squaredNorm());
    products += weight * terms * terms.transpose();
    sums += weight * local.x() * terms;
    squares += weight * local.x() * local.x();
  }
  const Terms height = products.llt().solve(sums);
  const double variance = std::max(squares - height.dot(sums), 0.0) / products(0, 0);
  return TangentPlane{place + radius * height[0] * axes.col(0),
                      {.normal = (axes * Vector3(1.0, -height[1], -height[2])).normalized(),
                       .roughness = variance * radius * radius,
                       .reach = radius}};
}

}  // namespace certalign::refine
