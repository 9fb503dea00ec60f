#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/search/bounds/cell_kernels.hpp"
#include "engine/search/bounds/set_sums.hpp"

namespace certalign::search {

/// Pairs that are inliers throughout a cell. Their score is then one quadratic, so their sums
/// stand in for them in all its descendants, at a fixed cost and in double precision.
class AccumulatedMoments {
 public:
  void add(const Vector3& source, const Vector3& target);

  std::size_t count() const { return count_; }
  /// The sums of the sources' squared coordinates.
  Vector3 source_squares() const { return source_products_.diagonal(); }

  SetSums sums() const {
    return {static_cast<double>(count_),
            source_sum_,
            target_sum_,
            mixed_products_,
            source_products_.trace(),
            target_squares_,
            static_cast<double>(count_)};
  }

  /// Adds their terms to the kernels' sums.
  void add_to(CellSums& sums, const CellShape& cell) const;

  /// What rounding can cost a score that is found from the sums of `count` pairs.
  /// `squares` is the sum of the squared lengths of their sources, targets and translation.
  static double rounding(std::size_t count, double squares);

 private:
  std::size_t count_ = 0;
  Vector3 source_sum_ = Vector3::Zero();
  Vector3 target_sum_ = Vector3::Zero();
  Matrix3 source_products_ = Matrix3::Zero();
  Matrix3 mixed_products_ = Matrix3::Zero();  ///< source target^T.
  double target_squares_ = 0.0;
};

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
