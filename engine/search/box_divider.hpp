#pragma once

#include <optional>

#include "engine/search/cell.hpp"
#include "engine/search/relaxation.hpp"

namespace certalign {

struct BoxDividerOptions {
  double tolerance = 0.01;
  bool anchored = false;  ///< Only translations within 1 of the origin count.
};

/// The certified solver's cells: boxes, halved along the side that moves their pairs most, and
/// bounded by the lower of the interval bound and the relaxation.
class BoxDivider final : public Divider {
 public:
  BoxDivider(const Correspondences& pairs, std::span<const PairIndex> candidates, SearchSpace space,
             const BoxDividerOptions& options);

  const SearchSpace& space() const override { return space_; }
  Cell root() const override;
  std::size_t divide(const Cell& cell, Incumbent& incumbent,
                     std::vector<Cell>& parts) const override;

  /// Bounds a cell whose `pairs` are those of a box around it, then prunes it, or contracts it and
  /// thins its pairs. Returns the score at its centre.
  double bound(Cell& cell, double cutoff) const;

 private:
  struct Measurement {
    CellShape shape;
    CellSums sums;
    bool relaxed = false;
    double rounding = 0.0;  ///< Of the sums.
  };

  Measurement measure(const Cell& cell, std::vector<float>& states) const;
  void thin(Cell& cell, const CellSums& sums, const std::vector<float>& states) const;
  bool is_out_of_range(const PoseBox& box) const;

  SearchSpace space_;
  Correspondences pairs_;
  bool anchored_;
  double longest_lever_ = 0.0;
  double farthest_target_ = 0.0;
  bool folds_ = false;
};

}  // namespace certalign
