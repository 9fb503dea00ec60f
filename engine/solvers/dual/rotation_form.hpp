#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::solvers {

/// A rotation's columns, then a 1.
using LiftedRotation = Eigen::Matrix<double, 10, 1>;
using LiftedMatrix = Eigen::Matrix<double, 10, 10>;

LiftedRotation lifted(const Matrix3& rotation);

/// The weighted least-squares cost of points against points, lines and planes, as a quadratic form
/// in the rotation alone: the translation is the best one for each rotation.
struct RotationForm {
  LiftedMatrix cost;
  Eigen::Matrix<double, 3, 10> translation;
  double magnitude = 0.0;         ///< The size of the sums that cancel in the cost.
  double rounding = 0.0;          ///< At any rotation, the form is within this of the true cost.
  bool fixes_translation = true;  ///< If not, the form leaves the free direction alone.

  double cost_at(const Matrix3& rotation) const;
  Pose pose_at(const Matrix3& rotation) const;

  /// The local minimum below a rotation, by Newton's method.
  Matrix3 descend_from(Matrix3 rotation) const;
};

/// Throws UsageError for a direction that is not of unit length.
RotationForm rotation_form(const Correspondences& pairs, std::span<const double> weights);

/// Which quadratic equations stand in for "is a rotation". Fewer give a weaker bound.
enum class ConstraintSet : std::uint8_t {
  all,                 ///< 21: orthonormal columns and rows, and the right-hand rule.
  columns,             ///< 6: Olsson and Eriksson's relaxation.
  columns_rows,        ///< 12.
  columns_handedness,  ///< 15.
};

/// Symmetric matrices A with r^T A r = 0 for every lifted rotation r.
std::vector<LiftedMatrix> rotation_constraints(ConstraintSet set);

}  // namespace certalign::solvers
