#pragma once

#include <limits>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/graph/bit_graph.hpp"
#include "engine/search/anchor/anchor_kernels.hpp"
#include "engine/search/proof_state.hpp"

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

// Every pose has an inlier, its anchor, from which the differences to the other pairs score at
// least as much at a threshold of sqrt(2). So a search of the rotations and scales alone, from each
// pair in turn, finds all the inliers of every pose that beats the cutoff.

struct AnchorResult {
  /// With the pairs known beforehand, they include the inliers of each better pose that it
  /// anchors.
  PairList inliers;
  ScoredPose found;
  std::uint64_t cells_visited = 0;
  std::size_t work = 0;  ///< Correspondences bounded.
  bool is_complete = true;
};

/// `others` holds the anchor, and each pair that can be an inlier with it. When the proof's
/// control stops it, or its work passes `work_limit`, the testimony is incomplete.
AnchorResult test_anchor(const ProofState& proof, PairIndex anchor, const PairList& others,
                         graph::BitsView known,
                         double work_limit = std::numeric_limits<double>::infinity());

}  // namespace certalign::search
