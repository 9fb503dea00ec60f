#include "engine/geometry/fitting/fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/geometry/geometry.hpp"

namespace certalign::inline geometry {
namespace {

/// One Gauss-Newton step, which holds the scale at the end of its range rather than pass it.
Pose stepped(const Correspondences& pairs, const PairList& inliers, Pose pose,
             const MotionModel& model) {
  const auto step = [&](const MotionModel& free) {
    std::vector<Constraint> constraints = constraints_of(pairs, inliers, pose);
    auto constraint = constraints.begin();
    for (const PairIndex pair : inliers) {
      for (int row = constraint_count(pairs.primitive(pair)); row > 0; --row) {
        (constraint++)->weight = 1.0 / (pairs.bound(pair, 1.0) * pairs.bound(pair, 1.0));
      }
    }
    return MotionEquations(constraints, free).step() * pose;
  };
  Pose next = step(model);
  if (model.motion != Motion::similarity || model.scales().nearest(next.scale) == next.scale) {
    return next;
  }
  pose = within_scales(next, pairs.source[inliers.front()], model);
  return step({});
}

}  // namespace

Pose within_scales(Pose pose, const Vector3& pivot, const MotionModel& model) {
  const double scale = model.scales().nearest(pose.scale);
  pose.translation += (pose.scale - scale) * (pose.rotation * pivot);
  pose.scale = scale;
  return pose;
}

ScoredPose refit(const Correspondences& pairs, const Pose& start, double threshold,
                 const MotionModel& model, int most_rounds) {
  // Lines and planes have no closed form, so their fit is one step, and may gain on the same
  // inliers.
  const bool closed_form = !pairs.has_lines_or_planes();
  const double least_gain = closed_form ? 0.0 : 1e-6;
  PairList inliers;
  PairList fitted;
  const auto scored = [&](const Pose& pose) -> ScoredPose {
    return {pose, score_of(pairs, pose, threshold, inliers)};
  };
  ScoredPose best = scored(start);
  for (int round = 0; round < most_rounds; ++round) {
    if (inliers.empty() || (closed_form && inliers == fitted)) {
      break;
    }
    std::swap(fitted, inliers);
    const ScoredPose next = scored(closed_form ? fit_pose(pairs, fitted, model)
                                               : stepped(pairs, fitted, best.pose, model));
    if (!(next.score > best.score + least_gain)) {
      break;
    }
    best = next;
  }
  return best;
}

namespace {

/// Maximises trace(R^T covariance) over the model's rotations.
Matrix3 best_rotation(const Matrix3& covariance, const MotionModel& model) {
  if (!model.rotates()) {
    return Matrix3::Identity();
  }
  if (model.motion != Motion::axis) {
    return nearest_rotation(covariance);
  }
  const double sine_part = model.axis.dot(skew_part(covariance));
  const double cosine_part = covariance.trace() - model.axis.dot(covariance * model.axis);
  return rotation_from_vector(std::atan2(sine_part, cosine_part) * model.axis);
}

/// `for_each_given(visit)` calls visit(pair, weight). It runs twice: centring first keeps the
/// digits.
template <typename ForEachPair>
Pose fit_visited(const Correspondences& pairs, const MotionModel& model,
                 ForEachPair for_each_given) {
  const auto for_each_pair = [&](auto visit) {
    for_each_given([&](std::size_t pair, double weight) {
      visit(pair, pairs.noise_bounds.empty()
                      ? weight
                      : weight / (pairs.noise_bounds[pair] * pairs.noise_bounds[pair]));
    });
  };
  double total = 0.0;
  Vector3 source_mean = Vector3::Zero();
  Vector3 target_mean = Vector3::Zero();
  for_each_pair([&](std::size_t pair, double weight) {
    total += weight;
    source_mean += weight * pairs.source[pair];
    target_mean += weight * pairs.target[pair];
  });
  if (total <= 0.0) {
    return {.scale = model.scales().nearest(1.0)};
  }
  source_mean *= model.translates() ? 1.0 / total : 0.0;
  target_mean *= model.translates() ? 1.0 / total : 0.0;

  Matrix3 covariance = Matrix3::Zero();
  double spread = 0.0;
  for_each_pair([&](std::size_t pair, double weight) {
    const Vector3 from = pairs.source[pair] - source_mean;
    covariance.noalias() += (weight * (pairs.target[pair] - target_mean)) * from.transpose();
    spread += weight * from.squaredNorm();
  });

  Pose pose;
  pose.rotation = best_rotation(covariance, model);
  const double agreement = pose.rotation.cwiseProduct(covariance).sum();
  if (model.motion == Motion::similarity && spread > 0.0 && agreement > 0.0) {
    pose.scale = agreement / spread;
  }
  pose.scale = model.scales().nearest(pose.scale);
  pose.translation = target_mean - pose(source_mean);
  return pose;
}

}  // namespace

Pose fit_pose(const Correspondences& pairs, std::span<const PairIndex> chosen,
              const MotionModel& model) {
  return fit_visited(pairs, model, [chosen](auto visit) {
    for (const PairIndex pair : chosen) {
      visit(pair, 1.0);
    }
  });
}

Pose fit_weighted_pose(const Correspondences& pairs, std::span<const double> weights,
                       const MotionModel& model) {
  return fit_visited(pairs, model, [weights](auto visit) {
    for (std::size_t pair = 0; pair < weights.size(); ++pair) {
      if (weights[pair] > 0.0) {
        visit(pair, weights[pair]);
      }
    }
  });
}

}  // namespace certalign::inline geometry
