#pragma once

#include <optional>

#include "engine/graph/bit_graph.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::graph {

/// Some maximum clique consists of all of `certain` and part of `open`.
struct CrownSplit {
  PairList certain;
  Bits open;  ///< A clique holds at most half of these.
};

/// Nemhauser and Trotter's reduction, by matching vertices that are not joined. It settles most of
/// a graph that is mostly one clique, where colouring bounds are at their weakest.
/// Empty if the control stopped it.
std::optional<CrownSplit> split_by_crown(const BitGraph& graph, BitsView vertices,
                                         const RunControl& control);

struct MaxClique {
  PairList vertices;     ///< Ascending. Always a clique.
  bool is_exact = true;  ///< If not, the control ended the search and a larger one may exist.
};

/// Branch and bound on bit sets, with bounds from cores, colourings and matchings. It reports each
/// larger clique that it finds. Written here because Debian's Cliquer and Boost's Bron-Kerbosch
/// lack these bounds and would each need their own copy of the graph.
MaxClique max_clique(const BitGraph& graph, const RunControl& control = {});

}  // namespace certalign::graph
