#pragma once

#include "engine/graph/bit_graph.hpp"
#include "engine/search/proof_state.hpp"
#include "engine/search/spectral/spectral_kernels.hpp"

namespace certalign::search {

// At one rotation, no translation scores more than the largest eigenvalue of the pairs' affinity
// matrix. So a search of the rotations alone finds the inliers of the optimum. It is for rigid
// motions of points that share one threshold.

/// Row k is for `chosen[k]`. These are ascending, and no more than a graph holds.
AffinityMatrix affinity_matrix(const Correspondences& pairs, const PairList& chosen,
                               const graph::BitGraph& scoring);

/// Some of `chosen`. If the optimum beats the cutoff and has all its inliers in `chosen`, they are
/// among these. That holds too if the proof's control stops it. It may find a better pose.
PairList test_spectrum(ProofState& proof, const PairList& chosen, const graph::BitGraph& scoring);

}  // namespace certalign::search
