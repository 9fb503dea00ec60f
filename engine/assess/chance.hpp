#pragma once

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::assess {

/// The natural logarithm of how many poses would fit this many inliers this closely if the sources
/// had been paired with the targets at random. Below zero, chance does not explain the support.
///
/// It is the number of ways to choose the inliers, times the probability that some pose fits them.
/// The density of the targets is measured by pairing the moved sources with other pairs' targets,
/// so clusters and repeated points count against the pose, and widely spread outliers for it.
double log_chance_poses(const Correspondences& given, const Pose& pose, const PairList& inliers,
                        double threshold, Motion motion);

}  // namespace certalign::assess
