#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/graph/compatibility.hpp"
#include "engine/search/driver/box_brancher.hpp"
#include "engine/search/proof_state.hpp"

namespace certalign::search {

/// What the trials of one batch share. None of it changes while they run.
struct TrialEvidence {
  const graph::Compatibility& graphs;
  graph::BitsView in_play;
  const ProofState& proof;
};

/// Trying such a pair would repeat the main search about the best pose.
bool is_near_best(const ProofState& proof, PairIndex pair);

/// Asks whether a pose that beats the cutoff can have one pair as an inlier. Its other inliers are
/// then the pair's neighbours, so the tests are, cheapest first: their number, a colouring of them,
/// a search of their subsets, and a search of the poses that keep the pair an inlier.
class PairTrial {
 public:
  /// With no `work_limit` it leaves out the search of poses.
  PairTrial(PairIndex pair, std::size_t work_limit) : pair_(pair), work_limit_(work_limit) {}

  /// Does a few milliseconds of the work at most.
  void advance(const TrialEvidence& evidence);

  PairIndex pair() const { return pair_; }
  bool is_over() const { return open_.empty() || work_ >= work_limit_; }
  bool ruled_out() const { return ruled_out_; }
  /// These three are about the last advance.
  const ScoredPose& found() const { return found_; }
  std::uint64_t cells_visited() const { return cells_visited_; }
  std::size_t last_work() const { return last_work_; }

 private:
  void begin(const TrialEvidence& evidence);

  PairIndex pair_;
  std::size_t work_limit_;
  std::size_t work_ = 0;
  std::size_t last_work_ = 0;
  bool ruled_out_ = false;
  std::optional<BoxBrancher> brancher_;
  std::vector<Cell> open_;
  ScoredPose found_;
  std::uint64_t cells_visited_ = 0;
};

}  // namespace certalign::search
