#pragma once

#include <vector>

#include "engine/search/driver/cell.hpp"

namespace certalign::search {

struct BoundOptions {
  double tolerance = 0.01;
  bool anchored = false;  ///< Only translations within 1 of the origin count.
  MotionModel model;
};

struct BoundOutcome {
  double centre_score = 0.0;  ///< At the centre of the box as it was before any contraction.
  std::size_t work = 0;
  PairList promising;  ///< A few of the bounder's pairs, whose fit may beat the cutoff.
};

/// Bounds the score in boxes of poses, by the lowest of the interval bound, the relaxation, the
/// conflict bound and the subset bound, with rounding padded outward.
class CellBounder {
 public:
  /// The pairs are in the boxes' coordinates.
  CellBounder(Correspondences pairs, const BoundOptions& options);

  const Correspondences& pairs() const { return pairs_; }
  /// A side that moves pairs by less than this cannot usefully be halved.
  double resolution(const PoseBox& box) const;

  /// Bounds a cell whose `pairs` are those of a box around it. Then prunes it, or else contracts it
  /// and thins its pairs.
  BoundOutcome bound(Cell& cell, double cutoff) const;

  /// Whether the conflict bound is worth trying where rotations move pairs this far.
  bool tries_conflicts(double swing) const;

 private:
  struct Measurement {
    CellShape shape;
    CellSums sums;
    bool relaxed = false;
    double rounding = 0.0;  ///< Of the sums.
  };

  double largest_coordinate(double scale) const {
    return 1.5 * scale * longest_lever_ + farthest_target_ + 1.0;
  }
  Measurement measure(const Cell& cell, std::vector<float>& states) const;
  std::size_t bound_by_conflicts(Cell& cell, CellShape shape, const std::vector<float>& states,
                                 double cutoff) const;
  PairList bound_by_subsets(Cell& cell, double cutoff) const;
  void downsample(Cell& cell, const CellSums& sums, const std::vector<float>& states) const;

  Correspondences pairs_;
  BoundOptions options_;
  double longest_lever_ = 0.0;
  double farthest_target_ = 0.0;
  double narrowest_bound_ = 1.0;
  double typical_bound_ = 1.0;
  bool folds_ = false;
  bool conflicts_ = false;
};

}  // namespace certalign::search
