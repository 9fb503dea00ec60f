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

double to_degrees(double radians) { return radians * 180.0 / std::numbers::pi; }

double to_radians(double degrees) { return degrees * std::numbers::pi / 180.0; }

}  // namespace certalign::inline geometry
