#include "engine/search/elimination/pair_trial.hpp"

#include <array>
#include <bit>
#include <cstddef>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/graph/bit_graph.hpp"
#include "engine/graph/bit_kernels.hpp"
#include "engine/search/bounds/set_sums.hpp"
#include "engine/search/driver/branch_and_bound.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign::search {
namespace {

/// The most neighbours that it takes.
inline constexpr std::size_t most_subset_neighbours = graph::word_bits;

class SubsetSearch {
 public:
  SubsetSearch(const Correspondences& pairs, const graph::BitGraph& graph, PairIndex anchor,
               const PairList& neighbours, double cutoff, std::size_t most_sets)
      : cutoff_(cutoff), sets_left_(most_sets) {
    for (std::size_t place = 0; place < neighbours.size(); ++place) {
      source_[place] = pairs.source[neighbours[place]] - pairs.source[anchor];
      target_[place] = pairs.target[neighbours[place]] - pairs.target[anchor];
      for (std::size_t other = 0; other < neighbours.size(); ++other) {
        rows_[place] |=
            static_cast<graph::BitWord>(graph.joined(neighbours[place], neighbours[other]))
            << other;
      }
    }
  }

  /// Whether nothing that grows from the set by a clique of the candidates beats the cutoff.
  bool is_hopeless(const SetSums& set, graph::BitWord candidates) {
    if (sets_left_ == 0 ||
        (set.count > cutoff_ && !set.surely_costs(set.count - cutoff_, rigid_))) {
      return false;
    }
    --sets_left_;
    // In colour order, a clique whose last member has colour k has at most k members.
    graph::BitWord earlier = 0;
    for (double colour = 1.0; candidates != 0; ++colour) {
      for (graph::BitWord free = candidates; free != 0;) {
        const int member = std::countr_zero(free);
        free &= ~(rows_[member] | (graph::BitWord{1} << member));
        candidates &= ~(graph::BitWord{1} << member);
        if (set.count + colour > cutoff_ && !is_hopeless_with(set, member, earlier, colour)) {
          return false;
        }
        earlier |= graph::BitWord{1} << member;
      }
    }
    return true;
  }

 private:
  bool is_hopeless_with(const SetSums& set, int member, graph::BitWord earlier, double colour) {
    const SetSums grown = set.with(source_[member], target_[member]);
    return grown.surely_costs(set.count + colour - cutoff_, rigid_) ||
           is_hopeless(grown, earlier & rows_[member]);
  }

  MotionModel rigid_;
  double cutoff_;
  std::size_t sets_left_;
  std::array<Vector3, most_subset_neighbours> source_;
  std::array<Vector3, most_subset_neighbours> target_;
  std::array<graph::BitWord, most_subset_neighbours> rows_{};
};

/// When a better pose needs only a handful of inliers, it is quicker to go through the sets of
/// inliers than through the poses. A set scores at most its size less its least-squares cost, and
/// that cost only grows as pairs join it.
///
/// True if no clique of `neighbours`, together with `anchor`, lets a rigid pose beat the cutoff.
/// False if one might, or if it would take more than `most_sets` sets to tell.
bool no_subset_beats(const Correspondences& pairs, const graph::BitGraph& graph, PairIndex anchor,
                     const PairList& neighbours, double cutoff, std::size_t most_sets) {
  if (neighbours.size() > most_subset_neighbours) {
    return false;
  }
  const graph::BitWord everyone =
      neighbours.empty() ? 0 : graph::full_bits(neighbours.size()).front();
  return SubsetSearch(pairs, graph, anchor, neighbours, cutoff, most_sets)
      .is_hopeless({.count = 1.0, .weight = 1.0}, everyone);  // The anchor lies at the origin.
}

}  // namespace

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
