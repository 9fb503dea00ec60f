#pragma once

#include "engine/graph/bit_graph.hpp"
#include "engine/search/proof_state.hpp"

namespace certalign {

/// Rules out pairs that no pose beating the proof's cutoff has as an inlier, and returns the rest.
/// Such a pose's inliers form a clique in `graph`, so the tests are, cheapest first: a pair's
/// degree, a colouring of its neighbours, and a search of the poses that keep it an inlier.
/// Lowers the proof's bound as it goes, and may find a better pose.
PairList eliminate_pairs(const BitGraph& graph, ProofState& proof);

}  // namespace certalign
