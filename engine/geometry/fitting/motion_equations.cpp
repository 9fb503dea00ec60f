#include "engine/geometry/fitting/motion_equations.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/geometry/geometry.hpp"

namespace certalign::inline geometry {
namespace {

/// Three turns, the last about the model's axis; three shifts; the scale; and a spare entry.
using Twist = Eigen::Matrix<double, 8, 1>;

std::vector<int> free_entries(Motion motion) {
  switch (motion) {
    case Motion::axis:
      return {2, 3, 4, 5};
    case Motion::rotation:
      return {0, 1, 2};
    case Motion::translation:
      return {3, 4, 5};
    case Motion::similarity:
      return {0, 1, 2, 3, 4, 5, 6};
    case Motion::rigid:
      break;
  }
  return {0, 1, 2, 3, 4, 5};
}

}  // namespace

int degrees_of_freedom(Motion motion) { return static_cast<int>(free_entries(motion).size()); }

MotionEquations::MotionEquations(std::span<const Constraint> constraints, const MotionModel& model)
    : model_(model) {
  double total = 0.0;
  for (const Constraint& constraint : constraints) {
    total += constraint.weight;
    centre_ += constraint.weight * constraint.point;
  }
  const double per_weight = total > 0.0 ? 1.0 / total : 0.0;
  centre_ *= model.translates() ? per_weight : 0.0;
  for (const Constraint& constraint : constraints) {
    radius_ += constraint.weight * (constraint.point - centre_).squaredNorm();
  }
  radius_ = std::sqrt(radius_ * per_weight);

  const Matrix3 to_basis = basis_about(model.axis).transpose();
  const double per_radius = radius_ > 0.0 ? 1.0 / radius_ : 0.0;
  Eigen::Matrix<double, 8, 8> sums = Eigen::Matrix<double, 8, 8>::Zero();
  for (const auto& [point, direction, residual, weight] : constraints) {
    const Vector3 arm = per_radius * (point - centre_);
    const Vector3 turn = to_basis * Vector3(arm.cross(direction));
    // With the residual in the spare entry, the last column of the sums is the gradient.
    const Twist row{turn.x(),      turn.y(),      turn.z(),           direction.x(),
                    direction.y(), direction.z(), arm.dot(direction), residual};
    // The upper triangle, in the pairs that a vector register holds.
    const Twist weighted = weight * row;
    sums.block<2, 2>(0, 0).noalias() += weighted.head<2>() * row.segment<2>(0).transpose();
    sums.block<4, 2>(0, 2).noalias() += weighted.head<4>() * row.segment<2>(2).transpose();
    sums.block<6, 2>(0, 4).noalias() += weighted.head<6>() * row.segment<2>(4).transpose();
    sums.block<8, 2>(0, 6).noalias() += weighted * row.segment<2>(6).transpose();
  }
  const std::vector<int> entries = free_entries(model.motion);
  information_.resize(std::ssize(entries), std::ssize(entries));
  gradient_.resize(std::ssize(entries));
  for (Eigen::Index row = 0; row < gradient_.size(); ++row) {
    gradient_[row] = sums(entries[row], 7);
    for (Eigen::Index column = 0; column < gradient_.size(); ++column) {
      information_(row, column) =
          sums(entries[std::min(row, column)], entries[std::max(row, column)]);
    }
  }
}

Pose MotionEquations::step(double damping) const {
  const SymmetricEigen eigen = symmetric_eigen(information_);
  const Eigen::Index count = gradient_.size();
  Eigen::VectorXd amounts = Eigen::VectorXd::Zero(count);
  for (Eigen::Index mode = 0; mode < count; ++mode) {
    if (eigen.values[mode] > 1e-6 * eigen.values[count - 1]) {
      const auto direction = eigen.vectors.col(mode);
      amounts -=
          (direction.dot(gradient_) / (eigen.values[mode] + damping * eigen.values[count - 1])) *
          direction;
    }
  }
  return pose_of(amounts);
}

Pose MotionEquations::weakest_motion() const {
  return pose_of((0.01 * radius_) * symmetric_eigen(information_).vectors.col(0));
}

Pose MotionEquations::pose_of(const Eigen::VectorXd& amounts) const {
  const std::vector<int> entries = free_entries(model_.motion);
  Twist twist = Twist::Zero();
  for (Eigen::Index row = 0; row < amounts.size(); ++row) {
    twist[entries[row]] = amounts[row];
  }
  const double per_radius = radius_ > 0.0 ? 1.0 / radius_ : 0.0;
  const Vector3 turn = basis_about(model_.axis) * Vector3(twist[0], twist[1], twist[2]);
  Pose pose{.rotation = rotation_from_vector(per_radius * turn),
            .scale = std::exp(std::clamp(per_radius * twist[6], -1.0, 1.0))};
  pose.translation = centre_ + Vector3(twist[3], twist[4], twist[5]) - pose(centre_);
  return pose;
}

double MotionEquations::weakest_hold() const {
  return std::max(0.0, symmetric_eigen(information_).values[0]);
}

}  // namespace certalign::inline geometry
