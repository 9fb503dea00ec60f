#include "engine/search/elimination.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>

#include "engine/core/cost.hpp"
#include "engine/graph/bit_kernels.hpp"
#include "engine/search/box_divider.hpp"
#include "engine/search/burst.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign {
namespace {

/// One pair's trial. A search that runs out of work resumes in the next batch.
struct Trial {
  PairIndex pair = 0;
  bool ruled_out = false;
  std::optional<BoxDivider> divider;
  std::vector<Cell> open;
  std::size_t work = 0;
  std::uint64_t cells_visited = 0;
  ScoredPose found;
};

class Eliminator {
 public:
  Eliminator(const BitGraph& graph, ProofState& proof)
      : graph_(graph), proof_(proof), alive_(full_bits(graph.size())), degrees_(graph.size()) {}

  PairList run() {
    rule_out_impossible();
    // Each removal helps the others, so the cheap tests repeat while they pay.
    while (pass(0) * 10 > count_alive() && !proof_.should_end()) {
    }
    const bool can_anchor = proof_.goal().model.translates() && proof_.goal().model.rotates();
    for (auto work = static_cast<std::size_t>(3e5);
         can_anchor && far_pairs_matter() && !proof_.should_end(); work *= 8) {
      pass(work);
    }
    return members_of(alive_);
  }

 private:
  std::size_t count_alive() const { return count_common(alive_, alive_); }

  /// Trying these would repeat the main search about the best pose, once for each.
  bool is_near_best(PairIndex pair) const {
    return squared_residual(proof_.pairs(), pair, proof_.incumbent().best().pose) <
           std::pow(3.0, 2);
  }

  /// The main search is quick once the pairs far from the best pose cannot rival it.
  bool far_pairs_matter() const {
    double far = 0.0;
    for_each_bit(alive_, [&](PairIndex pair) { far += is_near_best(pair) ? 0.0 : 1.0; });
    return far > 2.0 * proof_.incumbent().cutoff();
  }

  /// A rotation about the origin keeps lengths.
  void rule_out_impossible() {
    const Correspondences& pairs = proof_.pairs();
    PairList impossible;
    for (PairIndex pair = 0; pair < pairs.size() && !proof_.goal().model.translates(); ++pair) {
      const double length = pairs.source[pair].norm();
      if (std::abs(length - pairs.target[pair].norm()) > 1.0 + 1e-14 * (length + 1.0)) {
        impossible.push_back(pair);
      }
    }
    remove(std::move(impossible));
  }

  void remove(PairList pairs) {
    for (const PairIndex pair : pairs) {
      clear_bit(alive_, pair);
    }
    proof_.progress().pairs_in_play = count_alive();
    proof_.limit_score(static_cast<double>(proof_.progress().pairs_in_play));
    if (!pairs.empty()) {
      proof_.control().report(RuledOutEvent{.pairs = std::move(pairs)});
    }
  }

  /// The pairs in play, least connected first. Their degrees also bound the largest clique.
  PairList by_degree() {
    PairList order = members_of(alive_);
    for (const PairIndex pair : order) {
      degrees_[pair] = count_common(graph_.row(pair), alive_);
    }
    std::ranges::stable_sort(order, {}, [this](PairIndex pair) { return degrees_[pair]; });
    std::size_t clique = 0;
    while (clique < order.size() && degrees_[order[order.size() - 1 - clique]] >= clique) {
      ++clique;
    }
    proof_.limit_score(static_cast<double>(clique));
    return order;
  }

  void bound_by_colouring() {
    const auto enough = static_cast<std::size_t>(proof_.score_bound()) + 1;
    proof_.limit_score(static_cast<double>(count_colours(graph_.row(0).data(), alive_, enough)));
  }

  void begin(Trial& trial, bool may_search) const {
    // A pose that beats the cutoff has at least this many inliers besides the pair.
    const auto others = static_cast<std::size_t>(proof_.incumbent().cutoff());
    Bits neighbours = common_bits(graph_.row(trial.pair), alive_);
    trial.ruled_out = count_common(neighbours, neighbours) < others;
    if (trial.ruled_out || is_near_best(trial.pair)) {
      return;
    }
    trial.ruled_out = count_colours(graph_.row(0).data(), neighbours, others) < others;
    if (!trial.ruled_out && may_search) {
      set_bit(neighbours, trial.pair);
      trial.divider.emplace(
          proof_.pairs(), members_of(neighbours),
          space_anchored_at(proof_.pairs(), trial.pair, proof_.goal().model,
                            proof_.incumbent().best().pose.rotation),
          BoxDividerOptions{.tolerance = proof_.goal().tolerance, .anchored = true});
      trial.open = {trial.divider->root()};
    }
  }

  void advance(Trial& trial, std::size_t work_limit) const {
    constexpr std::size_t work_per_batch = 300'000;
    if (!trial.divider) {
      begin(trial, work_limit > 0);
    }
    if (trial.open.empty()) {
      return;
    }
    Burst burst(*trial.divider, proof_.incumbent());
    trial.open = burst.explore(std::move(trial.open), work_per_batch);
    trial.work += burst.work();
    trial.cells_visited = burst.cells_visited();
    trial.found = burst.incumbent().best();
    if (burst.undecided_bound() > 0.0) {
      trial.open.clear();
    } else if (trial.open.empty()) {
      trial.ruled_out = true;
    }
  }

  /// Tries each pair once, with this much work for its search. Returns how many were ruled out.
  std::size_t pass(std::size_t work_limit) {
    const PairList order = by_degree();
    const std::size_t batch_size =
        work_limit > 0 ? 16 : std::clamp<std::size_t>(order.size() / 24, 16, 128);
    std::vector<Trial> trials;
    for (auto next = order.begin();
         (next != order.end() || !trials.empty()) && !proof_.should_end();) {
      for (; trials.size() < batch_size && next != order.end(); ++next) {
        trials.push_back({.pair = *next});
      }
      tbb::parallel_for(std::size_t{0}, trials.size(),
                        [&](std::size_t trial) { advance(trials[trial], work_limit); });
      settle(trials, work_limit);
      if (work_limit > 0 && !far_pairs_matter()) {
        break;
      }
    }
    if (!proof_.should_end()) {
      bound_by_colouring();
    }
    proof_.report_bound();
    return order.size() - count_alive();
  }

  /// Takes in a batch's findings in order, and leaves the trials that go on.
  void settle(std::vector<Trial>& trials, std::size_t work_limit) {
    PairList ruled_out;
    for (const Trial& trial : trials) {
      proof_.adopt(trial.found);
      proof_.progress().cells_visited += trial.cells_visited;
      if (trial.ruled_out) {
        ruled_out.push_back(trial.pair);
      }
    }
    remove(std::move(ruled_out));
    std::erase_if(trials, [&](const Trial& trial) {
      return trial.open.empty() || trial.work >= work_limit || is_near_best(trial.pair);
    });
    proof_.report_bound();
  }

  const BitGraph& graph_;
  ProofState& proof_;
  Bits alive_;
  std::vector<std::size_t> degrees_;
};

}  // namespace

PairList eliminate_pairs(const BitGraph& graph, ProofState& proof) {
  proof.control().begin_stage("pair elimination");
  return Eliminator(graph, proof).run();
}

}  // namespace certalign
