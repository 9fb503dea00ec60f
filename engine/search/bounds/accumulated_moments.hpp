#pragma once

#include <cstddef>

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
    return {static_cast<double>(count_), source_sum_,    target_sum_, mixed_products_,
            source_products_.trace(),    target_squares_};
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

}  // namespace certalign::search
