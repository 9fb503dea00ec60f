#include "engine/geometry/fitting/cost.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace certalign::inline geometry {

double squared_residual(const Correspondences& pairs, std::size_t pair, const Pose& pose) {
  const Vector3 offset = pose(pairs.source[pair]) - pairs.target[pair];
  switch (pairs.primitive(pair)) {
    case Primitive::line:
      return offset.cross(pairs.directions[pair]).squaredNorm();
    case Primitive::plane:
      return std::pow(offset.dot(pairs.directions[pair]), 2);
    case Primitive::point:
      break;
  }
  return offset.squaredNorm();
}

double rescaled_squared_residual(const Correspondences& pairs, std::size_t pair, const Pose& pose,
                                 double threshold) {
  const double squared = squared_residual(pairs, pair, pose);
  if (pairs.noise_bounds.empty()) {
    return squared;
  }
  const double gain = threshold / pairs.noise_bounds[pair];
  return squared * gain * gain;
}

std::vector<double> residuals(const Correspondences& pairs, const Pose& pose) {
  std::vector<double> result(pairs.size());
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    result[pair] = std::sqrt(squared_residual(pairs, pair, pose));
  }
  return result;
}

Support support_for(const Correspondences& pairs, const Pose& pose, double threshold) {
  const double limit = threshold * threshold;
  Support result;
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    const double squared = rescaled_squared_residual(pairs, pair, pose, threshold);
    if (squared <= limit) {
      result.cost += squared;
      result.score += 1.0 - squared / limit;
      result.inliers.push_back(pair);
    }
  }
  result.cost += limit * static_cast<double>(pairs.size() - result.inliers.size());
  return result;
}

double score_of(const Correspondences& pairs, const Pose& pose, double threshold,
                PairList& inliers) {
  if (!pairs.is_plain()) {
    Support support = support_for(pairs, pose, threshold);
    inliers = std::move(support.inliers);
    return support.score;
  }
  const Matrix3 linear = pose.scale * pose.rotation;
  const double limit = threshold * threshold;
  const double per_limit = 1.0 / limit;
  inliers.resize(pairs.size());
  std::size_t count = 0;
  double score = 0.0;
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    const double squared =
        (linear * pairs.source[pair] + pose.translation - pairs.target[pair]).squaredNorm();
    score += std::max(0.0, 1.0 - squared * per_limit);
    inliers[count] = pair;
    count += squared <= limit ? 1 : 0;
  }
  inliers.resize(count);
  return score;
}

}  // namespace certalign::inline geometry
