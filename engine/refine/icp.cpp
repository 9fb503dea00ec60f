#include "engine/refine/icp.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/geometry/statistics.hpp"

namespace certalign::refine {

Pose roughly_refined(std::span<const surface::OrientedPoint> points,
                     const surface::NearestGrid& grid, Pose pose, const MotionModel& model,
                     int steps, double first_width) {
  const double voxel = grid.surface().voxel();
  std::vector<Constraint> constraints;
  for (int step = 0; step < steps; ++step) {
    const double width = voxel * first_width * std::pow(0.5 / first_width, step / (steps - 1.0));
    const double reach = 2.0 * (width + voxel);
    constraints.clear();
    for (const surface::OrientedPoint& point : points) {
      const Vector3 moved = pose(point.point);
      const std::optional<std::uint32_t> site = grid.nearest(moved);
      if (!site) {
        continue;
      }
      const Vector3& normal = grid.surface().at(*site).normal;
      const Vector3 offset = moved - grid.surface().at(*site).point;
      if (offset.squaredNorm() < reach * reach &&
          (!has_normal(point) || std::abs(normal.dot(pose.rotation * point.normal)) > 0.7)) {
        const double height = offset.dot(normal);
        constraints.push_back(
            {moved, normal, height, 1.0 / (1.0 + height * height / (width * width))});
      }
    }
    if (constraints.size() < 10) {
      break;
    }
    pose = MotionEquations(constraints, model).step(0.003) * pose;
  }
  return pose;
}

namespace {

std::vector<Constraint> plane_constraints(const std::vector<surface::Meeting>& meetings,
                                          double voxel, const IcpOptions& options) {
  std::vector<Constraint> constraints;
  std::vector<double> heights;
  for (const surface::Meeting& meeting : meetings) {
    // Points beyond the other scan's edge, or on another surface, would drag the pose.
    if (meeting.found && meeting.aside < 1.2 && meeting.cosine > 0.7 &&
        !(options.has_signed_normals && meeting.is_opposed)) {
      constraints.push_back({meeting.point, meeting.normal, meeting.height * voxel});
      heights.push_back(std::abs(meeting.height));
    }
  }
  const double width = voxel * std::max(options.least_width, 2.0 * quantile(heights, 0.5));
  for (Constraint& constraint : constraints) {
    const double relative = constraint.residual / width;
    constraint.weight = 1.0 / (1.0 + relative * relative);
  }
  return constraints;
}

}  // namespace

Pose refine_pose(std::span<const surface::OrientedPoint> source, const surface::Surface& target,
                 const Pose& start, const IcpOptions& options, const RunControl& control) {
  constexpr std::size_t fewest_constraints = 20;
  Pose pose = start;
  for (int iteration = 1; iteration <= options.most_iterations; ++iteration) {
    const std::vector<Constraint> constraints = plane_constraints(
        target.meet(source, pose, options.reach, control), target.voxel(), options);
    if (constraints.size() < fewest_constraints) {
      break;
    }
    const Pose step = MotionEquations(constraints, options.model).step(options.damping);
    pose = step * pose;
    control.report(FractionEvent{.done = static_cast<double>(iteration) / options.most_iterations});
    const bool settled = std::ranges::all_of(constraints, [&](const Constraint& constraint) {
      return (step(constraint.point) - constraint.point).norm() < 0.02 * target.voxel();
    });
    if (settled) {
      break;
    }
  }
  return pose;
}

}  // namespace certalign::refine
