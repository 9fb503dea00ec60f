#pragma once

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::search {

// Everything in search/ works in units of the threshold, and maximises the score
// sum of max(0, 1 - r^2), which is the number of pairs less the TLS cost.

/// The best pose so far, and the score that anything else must beat to matter.
class Incumbent {
 public:
  /// A positive `floor` fixes the cutoff, whatever poses are found.
  Incumbent(const Correspondences& pairs, MotionModel model, double tolerance, double floor = 0.0);

  const ScoredPose& best() const { return best_; }
  /// Whatever is proved to score no more than this can be discarded.
  double cutoff() const;

  /// Whether a pose with about this score is better by more than the kernels' rounding, or is
  /// the first to pass the floor.
  bool is_worth_refitting(double score) const {
    return score > best_.score + tolerance_ / 2.0 || (score > floor_ && floor_ > best_.score);
  }
  /// Refits the pose over all the pairs, and keeps it if it is then the best. Returns the work.
  std::size_t offer(const Pose& pose);
  std::size_t offer_fit_to(const PairList& some) { return offer(fit_pose(*pairs_, some, model_)); }
  bool adopt(const ScoredPose& other);

 private:
  const Correspondences* pairs_;
  MotionModel model_;
  double tolerance_;
  double floor_;
  ScoredPose best_;
};

}  // namespace certalign::search
