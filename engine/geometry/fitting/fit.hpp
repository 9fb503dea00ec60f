#pragma once

#include <span>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::inline geometry {

struct ScoredPose {
  Pose pose;
  double score = 0.0;  ///< As in `Support`.
};

struct SupportedPose {
  Pose pose;
  Support support;
};

/// With the nearest scale that the model allows, and the source's `pivot` where it was.
Pose within_scales(Pose pose, const Vector3& pivot, const MotionModel& model);

/// Fits a pose to its own inliers again and again, while that raises its score. For any motion and
/// any primitives.
ScoredPose refit(const Correspondences& pairs, const Pose& start, double threshold,
                 const MotionModel& model, int most_rounds = 50);

/// The same, with the inliers that it ends on.
inline SupportedPose refit_with_support(const Correspondences& pairs, const Pose& start,
                                        double threshold, const MotionModel& model) {
  const Pose pose = refit(pairs, start, threshold, model).pose;
  return {pose, support_for(pairs, pose, threshold)};
}

// Closed-form least squares over point-to-point pairs, for every motion. Where the pairs leave
// part of the motion free, the result is one of the best poses; with no weight, the identity.
// A noise bound divides its pair's residual, and the scale stays within the model's range.

Pose fit_pose(const Correspondences& pairs, std::span<const PairIndex> chosen,
              const MotionModel& model);

/// `weights` has one non-negative entry for each pair.
Pose fit_weighted_pose(const Correspondences& pairs, std::span<const double> weights,
                       const MotionModel& model);

}  // namespace certalign::inline geometry
