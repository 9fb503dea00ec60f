#pragma once

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/fitting/refit.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::search {

/// RANSAC for lines and planes: returns `best`, or a better pose fitted to a minimal sample. Unlike
/// a descent on all the correspondences, it finds a pose far along the lines. The threshold is 1.
ScoredPose sampled_pose(const Correspondences& pairs, const MotionModel& model, ScoredPose best,
                        const RunControl& control);

}  // namespace certalign::search
