#pragma once

#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"

namespace certalign::surveying {

/// A turn about some centre, as a rotation vector, and a shift.
using Twist = Eigen::Matrix<double, 6, 1>;

/// How some constraints pull a link's source against its target, about a centre.
struct Gradient {
  std::pair<std::size_t, std::size_t> ends;
  Vector3 centre;
  Twist gradient = Twist::Zero();

  /// How a twist of the source changes the constraint's residual.
  Twist slope_of(const Constraint& constraint) const;
  void add(const Constraint& constraint) {
    gradient += constraint.weight * constraint.residual * slope_of(constraint);
  }
};

/// The least-squares equations of a small further motion of many scans at once, all in one frame.
/// They are as sparse as the pose graph.
class JointEquations {
 public:
  /// Each scan turns about its centre, and the `anchor` stays.
  JointEquations(std::vector<Vector3> centres, std::size_t anchor, const MotionModel& model);
  ~JointEquations();

  /// Constraints on the points of the first scan, against the second.
  void add(std::pair<std::size_t, std::size_t> ends, std::span<const Constraint> constraints);

  /// Ends the adding. False if some motion is left free.
  bool factorise();
  /// One for each `add`.
  const std::vector<Gradient>& gradients() const { return gradients_; }
  /// For each scan, the motion by which the pose graph gives way to these gradients.
  std::vector<Twist> twists_for(std::span<const Gradient> gradients) const;
  /// Takes the step that all the pulls ask for, and returns how far it moved a point at `radius`.
  double move(std::span<Pose> poses, double radius) const;

 private:
  using Jacobian = Eigen::Matrix<double, 6, Eigen::Dynamic, 0, 6, 6>;
  /// From a scan's unknowns to its twist about another centre.
  Jacobian jacobian_of(std::size_t scan, const Vector3& centre) const;

  struct Sparse;
  std::vector<Vector3> centres_;
  std::size_t anchor_;
  Jacobian basis_;
  std::vector<Gradient> gradients_;
  std::unique_ptr<Sparse> sparse_;
};

}  // namespace certalign::surveying
