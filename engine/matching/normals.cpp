#include "engine/matching/normals.hpp"

#include <Eigen/Eigenvalues>

#include "engine/core/geometry.hpp"

namespace certalign {

Float3 normal_at(std::span<const Float3> points, std::uint32_t centre,
                 std::span<const std::uint32_t> neighbours, float radius) {
  const Float3 origin = points[centre];
  // Rows of the moments of (x, y, z, 1). Multiplying by 0 or 1 beats a branch that cannot be
  // predicted.
  Eigen::Matrix4f moments = Eigen::Matrix4f::Zero();
  Eigen::Vector4f toward = Eigen::Vector4f::Zero();
  for (const std::uint32_t neighbour : neighbours) {
    const float x = points[neighbour][0] - origin[0];
    const float y = points[neighbour][1] - origin[1];
    const float z = points[neighbour][2] - origin[2];
    const Eigen::Vector4f offset(x, y, z, 1.0F);
    const Eigen::Vector4f near =
        offset * static_cast<float>(static_cast<int>(x * x + y * y + z * z <= radius * radius));
    toward += offset;
    moments.col(0) += x * near;
    moments.col(1) += y * near;
    moments.col(2) += z * near;
    moments.col(3) += near;
  }
  const double count = moments(3, 3);
  if (count < 3.0) {
    return {};
  }
  const Vector3 sum = moments.col(3).head<3>().cast<double>();
  const Matrix3 scatter =
      moments.topLeftCorner<3, 3>().cast<double>() - sum * sum.transpose() / count;
  Eigen::SelfAdjointEigenSolver<Matrix3> solver;
  solver.computeDirect(scatter);
  if (!(solver.eigenvalues()[1] > 1e-4 * solver.eigenvalues()[2])) {
    return {};
  }
  Eigen::Vector3f normal = solver.eigenvectors().col(0).cast<float>();
  if (normal.dot(toward.head<3>()) < 0.0F) {
    normal = -normal;
  }
  return {normal.x(), normal.y(), normal.z()};
}

}  // namespace certalign
