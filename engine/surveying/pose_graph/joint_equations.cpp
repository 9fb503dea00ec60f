#include "engine/surveying/pose_graph/joint_equations.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>

namespace certalign::surveying {

struct JointEquations::Sparse {
  std::vector<Eigen::Triplet<double>> entries;
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> factors;
};

Twist Gradient::slope_of(const Constraint& constraint) const {
  Twist slope;
  slope << (constraint.point - centre).cross(constraint.direction), constraint.direction;
  return slope;
}

JointEquations::JointEquations(std::vector<Vector3> centres, std::size_t anchor,
                               const MotionModel& model)
    : centres_(std::move(centres)), anchor_(anchor), sparse_(std::make_unique<Sparse>()) {
  Eigen::Matrix<double, 6, 6> all = Eigen::Matrix<double, 6, 6>::Identity();
  all.topLeftCorner<3, 3>() = basis_about(model.axis);
  basis_ = all.rightCols(degrees_of_freedom(model.motion));
  for (int unknown = 0; unknown < basis_.cols(); ++unknown) {
    const auto place = static_cast<int>(anchor * basis_.cols()) + unknown;
    sparse_->entries.emplace_back(place, place, 1.0);
  }
}

JointEquations::~JointEquations() = default;

JointEquations::Jacobian JointEquations::jacobian_of(std::size_t scan,
                                                     const Vector3& centre) const {
  Jacobian jacobian = (scan == anchor_ ? 0.0 : 1.0) * basis_;
  for (Eigen::Index column = 0; column < jacobian.cols(); ++column) {
    jacobian.col(column).tail<3>() +=
        Vector3(jacobian.col(column).head<3>()).cross(centre - centres_[scan]);
  }
  return jacobian;
}

void JointEquations::add(std::pair<std::size_t, std::size_t> ends,
                         std::span<const Constraint> constraints) {
  Gradient& gradient = gradients_.emplace_back(Gradient{ends, centres_[ends.first]});
  Eigen::Matrix<double, 6, 6> hold = Eigen::Matrix<double, 6, 6>::Zero();
  for (const Constraint& constraint : constraints) {
    const Twist slope = gradient.slope_of(constraint);
    hold += constraint.weight * slope * slope.transpose();
    gradient.add(constraint);
  }
  const auto size = static_cast<int>(basis_.cols());
  for (const std::size_t row : {ends.first, ends.second}) {
    for (const std::size_t column : {ends.first, ends.second}) {
      const Jacobian left = jacobian_of(row, gradient.centre);
      const Jacobian right = jacobian_of(column, gradient.centre);
      for (int entry = 0; entry < size * size; ++entry) {
        const double value = left.col(entry / size).dot(hold * right.col(entry % size));
        sparse_->entries.emplace_back(static_cast<int>(row) * size + entry / size,
                                      static_cast<int>(column) * size + entry % size,
                                      row == column ? value : -value);
      }
    }
  }
}

bool JointEquations::factorise() {
  const Eigen::Index size = std::ssize(centres_) * basis_.cols();
  Eigen::SparseMatrix<double> matrix(size, size);
  matrix.setFromTriplets(sparse_->entries.begin(), sparse_->entries.end());
  return sparse_->factors.compute(matrix).info() == Eigen::Success;
}

std::vector<Twist> JointEquations::twists_for(std::span<const Gradient> gradients) const {
  const Eigen::Index size = basis_.cols();
  Eigen::VectorXd total = Eigen::VectorXd::Zero(std::ssize(centres_) * size);
  for (const Gradient& gradient : gradients) {
    for (const std::size_t scan : {gradient.ends.first, gradient.ends.second}) {
      const Jacobian jacobian = jacobian_of(scan, gradient.centre);
      for (Eigen::Index unknown = 0; unknown < size; ++unknown) {
        total[static_cast<Eigen::Index>(scan) * size + unknown] +=
            (scan == gradient.ends.first ? 1.0 : -1.0) *
            jacobian.col(unknown).dot(gradient.gradient);
      }
    }
  }
  const Eigen::VectorXd amounts = sparse_->factors.solve(total);
  std::vector<Twist> twists(centres_.size(), Twist::Zero());
  for (Eigen::Index unknown = 0; unknown < amounts.size(); ++unknown) {
    twists[unknown / size] -= amounts[unknown] * basis_.col(unknown % size);
  }
  return twists;
}

double JointEquations::move(std::span<Pose> poses, double radius) const {
  const std::vector<Twist> twists = twists_for(gradients_);
  double farthest = 0.0;
  for (std::size_t scan = 0; scan < poses.size(); ++scan) {
    if (scan != anchor_) {
      Pose step{.rotation = rotation_from_vector(twists[scan].head<3>())};
      step.translation = centres_[scan] + twists[scan].tail<3>() - step(centres_[scan]);
      poses[scan] = step * poses[scan];
      farthest = std::max(farthest,
                          radius * twists[scan].head<3>().norm() + twists[scan].tail<3>().norm());
    }
  }
  return farthest;
}

}  // namespace certalign::surveying
