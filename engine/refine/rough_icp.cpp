#include "engine/refine/rough_icp.hpp"

#include <cmath>
#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"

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

}  // namespace certalign::refine
