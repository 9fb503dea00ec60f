#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/search/bounds/accumulated_moments.hpp"
#include "engine/search/bounds/cell_kernels.hpp"

namespace certalign::search {

/// The pairs that can be inliers in a cell, packed for the kernels. Cells share a block until
/// enough of it can be dropped or folded. Ids index the pairs that the first block was made of.
class PairBlock {
 public:
  explicit PairBlock(const Correspondences& pairs);

  /// What a kernel's `states` leave of `parent`: `count` pairs. Those that are always inliers are
  /// folded if `fold_from` is given.
  PairBlock(const PairBlock& parent, const float* states, std::size_t count,
            const Correspondences* fold_from);

  std::size_t size() const { return count_; }
  std::span<const PairIndex> ids() const { return {ids_.get(), count_}; }
  PairColumns<float> columns() const { return {data_.get(), stride(), count_, shaped_}; }
  /// The same columns in double precision, from the original pairs.
  PairColumns<double> columns(const Correspondences& pairs, std::vector<double>& storage) const;
  const AccumulatedMoments& accumulated() const { return accumulated_; }

  /// The mean of each squared source coordinate, folded pairs included.
  const Vector3& spread() const { return spread_; }
  std::size_t bytes() const;

 private:
  PairBlock(std::size_t count, bool shaped);
  std::size_t stride() const { return count_ + column_slack; }

  std::size_t count_;
  bool shaped_;
  // Not vectors, which would clear memory that the kernel is about to fill.
  std::unique_ptr<float[]> data_;
  std::unique_ptr<PairIndex[]> ids_;
  AccumulatedMoments accumulated_;
  Vector3 spread_ = Vector3::Zero();
};

}  // namespace certalign::search
