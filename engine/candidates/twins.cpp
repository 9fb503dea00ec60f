#include "engine/candidates/twins.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <numbers>

#include "engine/verify/evidence.hpp"

namespace certalign::candidates {

namespace {

/// Halfway between opposite walls, however much of each was seen.
Vector3 middle_along(const Matrix3& axes, const std::vector<Vector3>& points) {
  Vector3 middle = points.front();
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> heights;
    for (const Vector3& point : points) {
      heights.push_back(axes.col(axis).dot(point - points.front()));
    }
    middle += 0.5 * (quantile(heights, 0.01) + quantile(heights, 0.99)) * axes.col(axis);
  }
  return middle;
}

/// How many of a few points of the smaller scan lie near a like surface of the larger.
double nearness_under(const Pose& forward, const surface::SurfacePair& surfaces) {
  return static_cast<double>(std::ranges::count_if(
      surfaces.smaller().sample(120), [&](const surface::OrientedPoint& point) {
        const surface::Meeting meeting = surfaces.larger().surface.meet(point, forward, 2.0);
        return meeting.found && meeting.cosine > 0.8;
      }));
}

}  // namespace

std::vector<Pose> twins_of(const Pose& pose, const surface::SurfacePair& surfaces) {
  const Pose forward = surfaces.turned(pose);
  std::vector<Vector3> whole;
  std::vector<Vector3> shared;
  Matrix3 facing = Matrix3::Zero();
  for (const surface::OrientedPoint& point : surfaces.smaller().sample(1000)) {
    const auto [fit, meeting, normal] =
        verify::classified(point, forward, surfaces.larger(), verify::usual_tolerance);
    whole.push_back(meeting.point);
    if (fit == PointFit::coinciding) {
      shared.push_back(meeting.point);
      facing += meeting.normal * meeting.normal.transpose();
    }
  }
  if (shared.size() < 20) {
    return {};
  }
  const Matrix3 axes =
      Eigen::SelfAdjointEigenSolver<Matrix3>().computeDirect(facing).eigenvectors();
  const double least = 0.6 * nearness_under(forward, surfaces);
  std::vector<Pose> twins;
  // A floor that a lidar draws as lone rings never coincides, yet it shows where the middle is.
  for (const Vector3& middle : {middle_along(axes, shared), middle_along(axes, whole)}) {
    for (int axis = 0; axis < 3; ++axis) {
      for (const double quarters : {1.0, 2.0, 3.0}) {
        Pose turn{.rotation =
                      rotation_from_vector(0.5 * std::numbers::pi * quarters * axes.col(axis))};
        turn.translation = middle - turn(middle);
        if (nearness_under(turn * forward, surfaces) >= least) {
          twins.push_back(surfaces.turned(turn * forward));
        }
      }
    }
  }
  return twins;
}

}  // namespace certalign::candidates
