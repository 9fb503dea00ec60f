#include "engine/search/search_coordinates.hpp"

#include <cmath>
#include <numbers>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/random.hpp"

namespace certalign::search {
namespace {

/// 1 along each of the coordinates' axes that a rotation of the motion can move a point along.
Vector3 movable_axes(const MotionModel& model) {
  if (model.motion == Motion::axis) {
    return {1.0, 1.0, 0.0};
  }
  return Vector3::Constant(model.rotates() ? 1.0 : 0.0);
}

}  // namespace

SearchSpace space_of_rotations(const MotionModel& model, const Matrix3& reference) {
  SearchSpace space{.model = model, .reference = reference};
  if (model.motion == Motion::axis) {
    space.basis = basis_about(model.axis);
    space.root.rotation_half = std::numbers::pi * Vector3::UnitZ();
  } else if (model.rotates()) {
    space.root.rotation_half.setConstant(std::numbers::pi);
  }
  if (model.motion == Motion::similarity) {
    const double least = std::log(model.scales().least);
    const double most = std::log(model.scales().most);
    space.root.log_scale = (least + most) / 2.0;
    space.root.log_scale_half = (most - least) / 2.0 + 1e-13;  // Beyond the logarithms' rounding.
  }
  return space;
}

void fit_root_to(const Correspondences& local, SearchSpace& space) {
  if (!space.model.translates() || local.empty()) {
    return;
  }
  Box3 hull;
  for (std::size_t pair = 0; pair < local.size(); ++pair) {
    const Vector3 reach =
        space.model.scales().most * local.source[pair].norm() * movable_axes(space.model) +
        Vector3::Constant(local.bound(pair, 1.0));
    hull.extend(local.target[pair] - reach);
    hull.extend(local.target[pair] + reach);
  }
  space.root.translation = hull.center();
  space.root.translation_half = hull.sizes() / 2.0;
}

SearchSpace space_about(const Correspondences& pairs, std::span<const PairIndex> candidates,
                        const MotionModel& model, const Pose& pose) {
  SearchSpace space = space_of_rotations(model, pose.rotation);
  Correspondences inliers = pairs.subset(support_for(pairs, pose, 1.0).inliers);
  if (inliers.empty()) {
    inliers = pairs.subset(candidates);
  }
  if (model.translates()) {
    space.source_pivot = centroid(inliers.source);
    space.target_pivot = pose(space.source_pivot);
  }
  if (model.rotates() && model.motion != Motion::axis) {
    Matrix3 scatter = Matrix3::Zero();
    for (const Vector3& point : inliers.source) {
      const Vector3 lever = pose.rotation * (point - space.source_pivot);
      scatter += lever * lever.transpose();
    }
    space.basis = principal_axes(scatter).axes;
  }
  fit_root_to(in_coordinates(pairs, candidates, space), space);
  return space;
}

void fit_root_to_translations(double length, SearchSpace& space) {
  const double pivots =
      space.model.scales().most * space.source_pivot.norm() + space.target_pivot.norm();
  space.root.translation.setZero();
  space.root.translation_half.setConstant(1.001 * (length + pivots));
}

SearchSpace space_anchored_at(const Correspondences& pairs, PairIndex anchor,
                              const MotionModel& model, const Matrix3& reference) {
  SearchSpace space = space_of_rotations(model, reference);
  space.source_pivot = pairs.source[anchor];
  space.target_pivot = pairs.target[anchor];
  space.root.translation_half.setOnes();
  return space;
}

Correspondences in_coordinates(const Correspondences& pairs, std::span<const PairIndex> chosen,
                               const SearchSpace& space) {
  const Matrix3 source_axes = space.basis.transpose() * space.reference;
  const Matrix3 target_axes = space.basis.transpose();
  const Vector3 movable = movable_axes(space.model);
  Correspondences local;
  local.source.reserve(chosen.size());
  local.target.reserve(chosen.size());
  for (const PairIndex pair : chosen) {
    const Vector3 from = source_axes * (pairs.source[pair] - space.source_pivot);
    const Vector3 lever = from.cwiseProduct(movable);
    local.add(lever, target_axes * (pairs.target[pair] - space.target_pivot) - (from - lever));
  }
  local.primitives = entries_at(pairs.primitives, chosen);
  local.directions = entries_at(pairs.directions, chosen);
  local.noise_bounds = entries_at(pairs.noise_bounds, chosen);
  for (Vector3& direction : local.directions) {
    direction = (target_axes * direction).normalized();
  }
  return local;
}

double share_of(const PoseBox& box, const PoseBox& root) {
  double share = root.log_scale_half > 0.0 ? box.log_scale_half / root.log_scale_half : 1.0;
  for (int axis = 0; axis < 3; ++axis) {
    if (root.rotation_half[axis] > 0.0) {
      share *= box.rotation_half[axis] / root.rotation_half[axis];
    }
    if (root.translation_half[axis] > 0.0) {
      share *= box.translation_half[axis] / root.translation_half[axis];
    }
  }
  return share;
}

}  // namespace certalign::search
