#pragma once

#include <limits>

#include "engine/graph/bit_graph.hpp"
#include "engine/search/proof_state.hpp"

namespace certalign::search {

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
