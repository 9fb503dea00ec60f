#pragma once

#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::inline geometry {

/// The squared distance from a moved source point to its point, line or plane.
double squared_residual(const Correspondences& pairs, std::size_t pair, const Pose& pose);

/// The same, rescaled so that the pair's own noise bound, if it has one, falls on the threshold.
double rescaled_squared_residual(const Correspondences& pairs, std::size_t pair, const Pose& pose,
                                 double threshold);

std::vector<double> residuals(const Correspondences& pairs, const Pose& pose);

/// A pose under the truncated least-squares (TLS) objective. All solvers are judged by it.
/// Here r is the rescaled residual.
struct Support {
  double cost = 0.0;   ///< sum of min(r^2, threshold^2).
  double score = 0.0;  ///< sum of max(0, 1 - r^2 / threshold^2): the same, counted in pairs.
  PairList inliers;    ///< r <= threshold, ascending.
};

Support support_for(const Correspondences& pairs, const Pose& pose, double threshold);

/// The score of `support_for`, with the inliers in a list that is reused: a search runs this
/// thousands of times.
double score_of(const Correspondences& pairs, const Pose& pose, double threshold,
                PairList& inliers);

/// A cost in the unit in which an outlier costs 1.
inline double cost_in_pairs(double cost, double threshold) {
  return cost / (threshold * threshold);
}

}  // namespace certalign::inline geometry
