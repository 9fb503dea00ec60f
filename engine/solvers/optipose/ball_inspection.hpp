#pragma once

#include <optional>
#include <vector>

#include "engine/run/search_space.hpp"
#include "engine/solvers/optipose/ball_solvers.hpp"
#include "engine/solvers/optipose/wls_kernels.hpp"

namespace certalign::solvers {

/// What the contractor does with a cell. Angles are the search space's.
struct Contraction {
  TurnRange before;
  std::vector<TurnRange> arcs;  ///< Where each pair can be an inlier, within `before`.
  std::size_t needed = 0;       ///< A pose needs this many inliers to beat the best one.
  std::optional<TurnRange> kept;
};

/// One of OptiPose's cells under the magnifying glass, by the solver's own code and in any units.
class BallInspection {
 public:
  BallInspection(const Correspondences& pairs, double threshold, const SearchSpace& space,
                 const PoseBox& box);

  /// The pairs that could be inliers somewhere in the cell, ascending.
  const PairList& candidates() const { return candidates_; }
  /// The weighted least-squares relaxation. At the cell's poses it is never above the TLS cost.
  double relaxed_cost(const Pose& pose) const;
  /// Only for turns about a known axis.
  Contraction contraction(double best_cost) const;

 private:
  double threshold_;
  SearchSpace space_;
  PoseBox box_;            ///< In thresholds, as are the pairs.
  Correspondences pairs_;  ///< In the space's coordinates.
  PairList candidates_;
  WlsSums sums_;
};

}  // namespace certalign::solvers
