#pragma once

#include <span>

#include "engine/search/bounds/cell_bounder.hpp"
#include "engine/search/driver/cell.hpp"

namespace certalign::search {

/// The certified solver's cells: boxes, halved along the side that moves their pairs most.
class BoxBrancher final : public Brancher {
 public:
  /// `anchored` is for a space that `space_anchored_at` made.
  BoxBrancher(const Correspondences& pairs, std::span<const PairIndex> candidates,
              SearchSpace space, double tolerance, bool anchored = false);

  const SearchSpace& space() const override { return space_; }
  Cell root() const override { return root_cell(space_.root, bounder_.pairs()); }
  std::size_t divide(const Cell& cell, Incumbent& incumbent,
                     std::vector<Cell>& parts) const override;

 private:
  bool is_out_of_range(const PoseBox& box) const;

  SearchSpace space_;
  bool anchored_;
  PairList candidates_;  ///< In the bounder's order.
  CellBounder bounder_;
};

}  // namespace certalign::search
