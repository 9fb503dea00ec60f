#include "engine/geometry/geometry.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "engine/base/errors.hpp"

namespace certalign::inline geometry {

double SymmetricEigen::safe_least() const {
  // The QR algorithm is backward stable, with an error of a few roundings of the norm per row.
  const double norm = std::max(std::abs(values[0]), std::abs(values[values.size() - 1]));
  return values[0] -
         8.0 * static_cast<double>(values.size()) * std::numeric_limits<double>::epsilon() * norm;
}

SymmetricEigen symmetric_eigen(const Eigen::MatrixXd& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(matrix);
  if (solver.info() != Eigen::Success || !matrix.allFinite()) {
    throw NoPoseError("The numbers in this problem are too extreme to solve with.");
  }
  return {.values = solver.eigenvalues(), .vectors = solver.eigenvectors()};
}

std::vector<double> relative_spectrum(const SymmetricEigen& eigen) {
  std::vector<double> spectrum(eigen.values.begin(), eigen.values.end());
  const double largest = spectrum.back();
  for (double& value : spectrum) {
    value = largest > 0.0 ? value / largest : 0.0;
  }
  return spectrum;
}

Matrix3 rotation_from_vector(const Vector3& rotation_vector) {
  const double angle = rotation_vector.norm();
  if (angle == 0.0) {
    return Matrix3::Identity();
  }
  return Eigen::AngleAxisd(angle, rotation_vector / angle).toRotationMatrix();
}

Vector3 vector_from_rotation(const Matrix3& rotation) {
  const Eigen::AngleAxisd turn(rotation);
  return turn.angle() * turn.axis();
}

double angle_between(const Matrix3& first, const Matrix3& second) {
  return vector_from_rotation(first.transpose() * second).norm();
}

Matrix3 nearest_rotation(const Matrix3& matrix) {
  const Eigen::JacobiSVD<Matrix3> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Matrix3 left = svd.matrixU();
  if (left.determinant() * svd.matrixV().determinant() < 0.0) {
    left.col(2) *= -1.0;
  }
  return left * svd.matrixV().transpose();
}

Matrix3 basis_about(const Vector3& axis) {
  const Vector3 along = axis.stableNormalized();
  Eigen::Index least = 0;
  along.cwiseAbs().minCoeff(&least);
  const Vector3 across = (Vector3::Unit(least) - along[least] * along).normalized();
  Matrix3 basis;
  basis << across, along.cross(across), along;
  return basis;
}

PrincipalAxes principal_axes(const Matrix3& symmetric) {
  const Eigen::SelfAdjointEigenSolver<Matrix3> solver(symmetric);
  Matrix3 axes = solver.eigenvectors();
  if (axes.determinant() < 0.0) {
    axes.col(0) *= -1.0;
  }
  return {.values = solver.eigenvalues(), .axes = axes};
}

// Newton's method climbs to the least root of the characteristic polynomial, and what is left is a
// problem in two dimensions. Eigen's closed form spends its time in trigonometry.
PrincipalAxes rough_principal_axes(const Matrix3& scatter) {
  const double trace = scatter.trace();
  Matrix3 unit = scatter * (1.0 / trace);
  const double minors = 0.5 * (1.0 - unit.squaredNorm());
  const double determinant = unit.determinant();
  double least = 0.0;
  double step = 1.0;
  for (int iteration = 0; iteration < 8 && step > 1e-7 * minors; ++iteration) {
    step = (determinant - least * (minors - least * (1.0 - least))) /
           (minors - least * (2.0 - 3.0 * least));
    least += step;
  }
  unit.diagonal().array() -= least;
  Matrix3 crosses;
  crosses << unit.col(1).cross(unit.col(2)), unit.col(2).cross(unit.col(0)),
      unit.col(0).cross(unit.col(1));
  Eigen::Index longest = 0;
  const double gap = crosses.diagonal().maxCoeff(&longest);
  // Lines, balls and single points have no distinct least axis.
  const bool is_distinct = minors > 1e-4 && gap > 1e-4 && std::abs(step) <= 1e-7 * minors;
  if (!is_distinct) {
    return principal_axes(scatter);
  }
  const Vector3 normal = crosses.col(longest).normalized();
  const Vector3 first = unit.col((longest + 1) % 3).normalized();
  const Vector3 second = normal.cross(first);
  const Vector3 stretched = unit * first;
  const double middle = 0.5 * unit.trace();
  const double excess = stretched.dot(first) - middle;
  const double skew = stretched.dot(second);
  const double half = std::sqrt(excess * excess + skew * skew);
  const Vector3 along = excess >= 0.0 ? Vector3((excess + half) * first + skew * second)
                                      : Vector3(skew * first + (half - excess) * second);
  PrincipalAxes found{.values =
                          trace * (Vector3(0.0, middle - half, middle + half).array() + least)};
  const Vector3 widest = half > 1e-12 ? along.normalized() : first;
  found.axes << normal, widest.cross(normal), widest;
  return found;
}

double to_degrees(double radians) { return radians * 180.0 / std::numbers::pi; }

double to_radians(double degrees) { return degrees * std::numbers::pi / 180.0; }

}  // namespace certalign::inline geometry
