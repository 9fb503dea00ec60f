#pragma once

#include "engine/graph/compatibility.hpp"
#include "engine/search/proof_state.hpp"

namespace certalign::search {

/// Rules out pairs, and returns the rest. If the optimum beats the cutoff, it keeps its inliers.
/// Lowers the proof's bound as it goes, and may find a better pose. It needs the scoring graph,
/// unless the scale is unknown: then there are no graphs.
PairList eliminate_pairs(const graph::Compatibility* graphs, ProofState& proof);

}  // namespace certalign::search
