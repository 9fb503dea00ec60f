#pragma once

#include <Eigen/Core>
#include <Eigen/Geometry>
#include <vector>

namespace certalign::inline geometry {

struct SymmetricEigen {
  Eigen::VectorXd values;   ///< Ascending.
  Eigen::MatrixXd vectors;  ///< As columns.

  /// No eigenvalue of the matrix is below this, whatever the rounding.
  double safe_least() const;
};

/// Reads only the lower triangle. Throws NoPoseError if the matrix is not finite.
/// It has a unit of its own because Eigen's solver is slow to compile.
SymmetricEigen symmetric_eigen(const Eigen::MatrixXd& matrix);

/// For a SpectrumEvent: the eigenvalues over the largest.
std::vector<double> relative_spectrum(const SymmetricEigen& eigen);

using Vector3 = Eigen::Vector3d;
using Matrix3 = Eigen::Matrix3d;
using Matrix4 = Eigen::Matrix4d;
using Box3 = Eigen::AlignedBox3d;

/// The rotation about the vector's direction by its length, in radians.
Matrix3 rotation_from_vector(const Vector3& rotation_vector);

/// The shortest rotation vector of a rotation.
Vector3 vector_from_rotation(const Matrix3& rotation);

/// The angle between two rotations, in radians. Accurate near zero too.
double angle_between(const Matrix3& first, const Matrix3& second);

/// The proper rotation nearest to a matrix in the Frobenius norm. Never a reflection.
Matrix3 nearest_rotation(const Matrix3& matrix);

/// A right-handed orthonormal basis whose last column points along the axis.
Matrix3 basis_about(const Vector3& axis);

struct PrincipalAxes {
  Vector3 values;  ///< Eigenvalues, ascending.
  Matrix3 axes;    ///< Eigenvectors as columns, right-handed.
};

PrincipalAxes principal_axes(const Matrix3& symmetric);
/// For the scatter of a few neighbours: several times faster, and good to about seven digits.
PrincipalAxes rough_principal_axes(const Matrix3& scatter);

double to_degrees(double radians);
double to_radians(double degrees);

/// The vector v for which (m - m^T) x = v cross x. For m = b a^T it is a cross b.
inline Vector3 skew_part(const Matrix3& m) {
  return {m(2, 1) - m(1, 2), m(0, 2) - m(2, 0), m(1, 0) - m(0, 1)};
}

}  // namespace certalign::inline geometry
