#pragma once

#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/search/anchor/anchor_kernels.hpp"

namespace certalign::search {

/// The pairs around one anchor, measured from it.
class AnchoredDifferences {
 public:
  AnchoredDifferences(const Correspondences& pairs, PairIndex anchor,
                      std::span<const PairIndex> others);

  /// The parts of a range at which the lengths alone allow a score above the cutoff.
  std::vector<ScaleRange> likely_scales(const ScaleRange& range, double cutoff) const;

  /// The pairs that can score at these scales, or with `all_inliers` those that can be inliers
  /// together with the anchor.
  std::vector<Difference> differences(const ScaleRange& scales, bool all_inliers) const;

 private:
  const Correspondences& pairs_;
  PairIndex anchor_;
  std::span<const PairIndex> others_;
  std::vector<std::array<double, 2>> lengths_;
};

/// Sets the difference's top and stiffness for a range of scales. False if it is then never kept.
bool fit_to_scales(Difference& difference, const ScaleRange& scales);

Matrix3 rotation_at(const TurnCube& cube);

}  // namespace certalign::search
