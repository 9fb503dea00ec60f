#include "engine/refine/local_plane.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/surface/downsampling/voxel_grid.hpp"

namespace certalign::refine {
namespace {

constexpr int patch_points = 24;
using PatchColumn = Eigen::Array<double, patch_points, 1>;

struct Quadric {
  std::array<double, 6> factors;  ///< Of 1, u, v, u u, u v and v v.
  double variance;
};

/// Weighted least squares. Eigen's Cholesky of so small a matrix would take most of the time.
Quadric fitted_quadric(const PatchColumn& u, const PatchColumn& v, const PatchColumn& height) {
  // Which points are at the rim depends on the place's height, so they count for less.
  const PatchColumn weight =
      (-0.7 * (u * u + v * v)).cast<float>().eval().exp().eval().cast<double>();
  // With the height as a seventh term, elimination leaves the sum of squared residuals last.
  const std::array<PatchColumn, 7> terms{PatchColumn::Ones(), u, v, u * u, u * v, v * v, height};
  std::array<std::array<double, 7>, 7> sums{};
  for (int row = 0; row < 7; ++row) {
    const PatchColumn weighted = weight * terms[row];
    for (int column = row; column < 7; ++column) {
      sums[row][column] = (weighted * terms[column]).sum();
    }
  }
  const double total = sums[0][0];
  std::array<double, 6> inverses{};
#pragma GCC unroll 6
  for (int pivot = 0; pivot < 6; ++pivot) {
    inverses[pivot] = 1.0 / (sums[pivot][pivot] + (pivot > 0 ? 1e-3 : 0.0));
    for (int row = pivot + 1; row < 7; ++row) {
      for (int column = row; column < 7; ++column) {
        sums[row][column] -= sums[pivot][row] * inverses[pivot] * sums[pivot][column];
      }
    }
  }
  Quadric quadric{.variance = std::max(sums[6][6], 0.0) / total};
  for (int row = 5; row >= 0; --row) {
    double rest = sums[row][6];
    for (int column = row + 1; column < 6; ++column) {
      rest -= sums[row][column] * quadric.factors[column];
    }
    quadric.factors[row] = rest * inverses[row];
  }
  return quadric;
}

}  // namespace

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
  surface::VoxelSet taken;
  std::vector<surface::OrientedPoint> spread;
  for (const Vector3& point : sample_of(cloud.points, 30'000)) {
    if (taken.insert(surface::key_at((point - grid.origin) / grid.voxel))) {
      spread.push_back({point, Vector3::Zero()});
    }
  }
  return spread;
}

std::optional<TangentPlane> tangent_plane_under(const Vector3& place,
                                                std::span<const Vector3> points,
                                                const surface::PointTree& tree) {
  std::array<std::uint32_t, patch_points> near{};
  if (tree.nearest_few(place, near) < patch_points) {
    return std::nullopt;
  }
  std::array<PatchColumn, 3> offsets;
  for (int at = 0; at < patch_points; ++at) {
    for (int axis = 0; axis < 3; ++axis) {
      offsets[axis][at] = points[near[at]][axis] - place[axis];
    }
  }
  const auto& [x, y, z] = offsets;
  const Vector3 mean(x.mean(), y.mean(), z.mean());
  Matrix3 scatter;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column <= row; ++column) {
      scatter(row, column) = (offsets[row] * offsets[column]).mean() - mean[row] * mean[column];
      scatter(column, row) = scatter(row, column);
    }
  }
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

  const auto along = [&](int axis) -> PatchColumn {
    const Vector3 direction = axes.col(axis) / radius;
    return direction.x() * offsets[0] + direction.y() * offsets[1] + direction.z() * offsets[2];
  };
  const auto [height, variance] = fitted_quadric(along(1), along(2), along(0));
  return TangentPlane{place + radius * height[0] * axes.col(0),
                      {.normal = (axes * Vector3(1.0, -height[1], -height[2])).normalized(),
                       .roughness = variance * radius * radius,
                       .reach = radius}};
}

}  // namespace certalign::refine
