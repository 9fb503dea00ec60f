#include "engine/search/elimination/pair_trial.hpp"

#include "engine/geometry/fitting/cost.hpp"
#include "engine/graph/bit_kernels.hpp"
#include "engine/search/driver/burst.hpp"
#include "engine/search/elimination/subset_search.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign::search {

bool is_near_best(const ProofState& proof, PairIndex pair) {
  constexpr double near = 3.0;
  return rescaled_squared_residual(proof.pairs(), pair, proof.incumbent().best().pose, 1.0) <
         near * near;
}

void PairTrial::begin(const TrialEvidence& evidence) {
  const ProofState& proof = evidence.proof;
  const double cutoff = proof.incumbent().cutoff();
  // The pair scores 1 at most, so its neighbours must make up at least this much.
  const auto others = static_cast<std::size_t>(cutoff);
  const graph::Bits neighbours =
      graph::common_bits(evidence.graphs.graph.row(pair_), evidence.in_play);
  const std::size_t degree = graph::count_common(neighbours, neighbours);
  ruled_out_ = degree < others;
  if (ruled_out_ || is_near_best(proof, pair_)) {
    return;
  }
  // Colouring reads one row of the graph for each neighbour.
  constexpr std::size_t words_per_work = 16;
  last_work_ += degree * (1 + neighbours.size() / words_per_work);
  ruled_out_ =
      graph::count_colours(evidence.graphs.scoring.row(0).data(), neighbours, others) < others;
  if (ruled_out_ || !proof.pairs().is_plain()) {
    return;
  }
  constexpr double few_inliers = 10.0;
  constexpr std::size_t most_sets = 2000;
  PairList members = graph::members_of(neighbours);
  ruled_out_ = cutoff < few_inliers && no_subset_beats(proof.pairs(), evidence.graphs.graph, pair_,
                                                       members, cutoff, most_sets);
  if (ruled_out_ || work_limit_ == 0) {
    return;
  }
  members.push_back(pair_);
  brancher_.emplace(proof.pairs(), members,
                    space_anchored_at(proof.pairs(), pair_, proof.goal().model,
                                      proof.incumbent().best().pose.rotation),
                    proof.goal().tolerance, true);
  open_ = {brancher_->root()};
}

void PairTrial::advance(const TrialEvidence& evidence) {
  constexpr std::size_t work_per_advance = 300'000;
  last_work_ = work_per_cell;
  if (!brancher_) {
    begin(evidence);
  }
  if (open_.empty()) {
    return;
  }
  Burst burst(*brancher_, evidence.proof.incumbent());
  open_ = burst.explore(std::move(open_), work_per_advance);
  work_ += burst.work();
  last_work_ += burst.work();
  cells_visited_ = burst.cells_visited();
  found_ = burst.incumbent().best();
  const bool undecided = burst.undecided_bound() > 0.0;
  ruled_out_ = open_.empty() && !undecided;
  if (undecided) {
    open_.clear();
  }
}

}  // namespace certalign::search
