#pragma once

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::search {

/// Lines and planes have no end, so a pose can have inliers at any distance.
struct TranslationReach {
  double length = 0.0;
  /// Any pose that beats the cutoff has an equal or better one within the length. If that is not
  /// proved, the length is twice the pairs' extent.
  bool is_proved = false;
};

TranslationReach translation_reach(const Correspondences& pairs, const MotionModel& model,
                                   double cutoff, const RunControl& control = {});

}  // namespace certalign::search
