#pragma once

#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/run/search_space.hpp"

namespace certalign::search {

/// One cell under the magnifying glass, for teaching: plain double precision, in any units.
class CellInspection {
 public:
  CellInspection(const Correspondences& pairs, double threshold, const SearchSpace& space,
                 const PoseBox& box);

  /// The pairs that could be inliers somewhere in the cell, ascending.
  const PairList& candidates() const { return candidates_; }

  /// The TLS cost if every pair had its own best pose in the cell.
  double interval_cost() const { return interval_cost_; }

  /// The convex relaxation of the TLS cost. At the cell's poses it is never above that cost.
  double relaxed_cost(const Pose& pose) const;

 private:
  /// In units of the pair's bound: score <= value - slope . d - weight |d|^2, for a displacement d.
  struct Term {
    Vector3 source;
    Vector3 at_centre;
    Matrix3 surface_distance;  ///< Turns a movement into d.
    Vector3 slope;
    double value = 0.0;
    double weight = 0.0;
  };

  double threshold_;
  double worst_cost_;
  double interval_cost_;
  PairList candidates_;
  std::vector<Term> terms_;
};

}  // namespace certalign::search
