#include "engine/surface/normals.hpp"

#include <Eigen/Eigenvalues>

#include "engine/geometry/geometry.hpp"

namespace certalign::surface {

Float3 normal_at(std::span<const Float3> points, std::uint32_t centre,
                 std::span<const std::uint32_t> neighbours, const NormalSupport& support) {
  return normal_from(sums_about(points.data(), centre, neighbours, support.radius), support);
}

Float3 normal_from(const OffsetSums& sums, const NormalSupport& support) {
  const auto& [toward, count, sum, products] = sums;
  if (count < support.fewest_points) {
    return {};
  }
  Matrix3 scatter;
  for (int row = 0; row < 3; ++row) {
    for (int column = 0; column < 3; ++column) {
      scatter(row, column) = products[row][column] - double{sum[row]} * sum[column] / count;
    }
  }
  Eigen::SelfAdjointEigenSolver<Matrix3> solver;
  solver.computeDirect(scatter);
  if (!(solver.eigenvalues()[1] >
        support.least_width * support.least_width * solver.eigenvalues()[2])) {
    return {};
  }
  const Vector3 normal = solver.eigenvectors().col(0);
  const double sign = normal.dot(Vector3(toward[0], toward[1], toward[2])) < 0.0 ? -1.0 : 1.0;
  return {static_cast<float>(sign * normal.x()), static_cast<float>(sign * normal.y()),
          static_cast<float>(sign * normal.z())};
}

}  // namespace certalign::surface
