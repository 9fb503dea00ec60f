#include "engine/search/elimination/elimination.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>
#include <utility>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/random.hpp"
#include "engine/graph/bit_kernels.hpp"
#include "engine/search/anchor/anchor_search.hpp"
#include "engine/search/bounds/set_sums.hpp"
#include "engine/search/elimination/pair_trial.hpp"
#include "engine/search/spectral/spectral_search.hpp"

namespace certalign::search {
namespace {

// A test is worth its time while the pairs far from the best pose are this many times its score.
constexpr double far_pairs_for_spectrum = 1.5;
constexpr double far_pairs_for_anchors = 6.0;
constexpr double far_pairs_for_searches = 20.0;
// Of the affinity matrix. On a full one the anchors are quicker, since each is soon done with.
constexpr std::size_t most_entries_without_anchors = 100'000;
constexpr std::size_t most_entries_for_spectrum = 400'000;
/// The entries among the pairs near the best pose stay in every cell about it, however narrow.
constexpr std::size_t most_near_pairs_for_spectrum = 200;

/// What the anchor test's bound on one correspondence counts for in the control's budget.
double anchor_test_work(Motion motion) { return motion == Motion::similarity ? 8.0 : 3.5; }

/// Pairs along a line have a whole circle of optima, which cells are slow to cover.
void try_subsets_of_a_line(ProofState& proof, const PairList& candidates) {
  constexpr std::size_t most_candidates = 200;
  const Correspondences& pairs = proof.pairs();
  const MotionModel& model = proof.goal().model;
  const PairList inliers = support_for(pairs, proof.incumbent().best().pose, 1.0).inliers;
  if (!pairs.is_plain() || !model.rotates() || model.motion == Motion::axis || inliers.empty() ||
      candidates.size() > most_candidates) {
    return;
  }
  const std::vector<Vector3> points = entries_at(pairs.target, inliers);
  const Vector3& first = points.front();
  const Vector3 along =
      (std::ranges::max(points, {}, [&](const Vector3& point) { return (point - first).norm(); }) -
       first)
          .normalized();
  const double cutoff = proof.incumbent().cutoff();
  if (std::ranges::all_of(
          points,
          [&](const Vector3& point) { return (point - first).cross(along).norm() < 3.0; }) &&
      SubsetTest{pairs, model, cutoff}.none_beats({}, candidates)) {
    proof.limit_score(cutoff);
  }
}

class Eliminator {
 public:
  Eliminator(const graph::Compatibility* graphs, ProofState& proof)
      : graphs_(graphs), proof_(proof), in_play_(graph::full_bits(proof.pairs().size())) {}

  PairList run() {
    rule_out_changed_lengths();
    try_by_graphs();
    // With fewer than six sides, the main search is quicker than a search for each pair.
    const Motion motion = proof_.goal().model.motion;
    for (bool pays = motion == Motion::rigid || motion == Motion::similarity;
         pays && far_pairs_matter(far_pairs_for_anchors) &&
         !suits_spectral_test(most_entries_without_anchors) && !proof_.should_end();) {
      pays = 4 * test_anchors() > count_in_play();
      try_by_graphs();
    }
    try_line();
    if (far_pairs_matter(far_pairs_for_spectrum) &&
        suits_spectral_test(most_entries_for_spectrum) && !proof_.should_end()) {
      keep_only(test_spectrum(proof_, graph::members_of(in_play_), graphs_->scoring));
    }
    constexpr std::size_t most_work = std::size_t{1} << 34U;
    for (std::size_t work = 300'000;
         is_plain_and_rigid() && work < most_work && far_pairs_matter(far_pairs_for_searches) &&
         !proof_.should_end();
         work *= 8) {
      pass(work);
    }
    try_line();
    return graph::members_of(in_play_);
  }

 private:
  using Trials = std::vector<std::unique_ptr<PairTrial>>;

  std::size_t count_in_play() const { return graph::count_common(in_play_, in_play_); }

  /// Each removal helps the others, so the cheap tests repeat while they pay.
  void try_by_graphs() {
    while (graphs_ != nullptr && !proof_.should_end() && 10 * pass(0) > count_in_play()) {
    }
  }

  PairList around(PairIndex anchor) const {
    if (graphs_ == nullptr) {
      return graph::members_of(in_play_);
    }
    graph::Bits others = graph::common_bits(graphs_->graph.row(anchor), in_play_);
    graph::set_bit(others, anchor);
    return graph::members_of(others);
  }

  /// Rules out the pairs that no anchor names, and returns how many.
  std::size_t test_anchors() {
    constexpr std::size_t batch_size = 16;
    const double work_each = anchor_test_work(proof_.goal().model.motion);
    PairList order = graph::members_of(in_play_);
    // What the first anchors name, the later ones need not look for.
    std::ranges::stable_partition(order,
                                  [&](PairIndex pair) { return is_near_best(proof_, pair); });
    graph::Bits named(in_play_.size());
    for (std::size_t first = 0; first < order.size(); first += batch_size) {
      std::vector<AnchorResult> heard(std::min(batch_size, order.size() - first));
      // Each gets a fixed part of the budget, since threads cannot share a count repeatably.
      const double work_limit = proof_.control().work_left() / (work_each * batch_size);
      tbb::parallel_for(std::size_t{0}, heard.size(), [&](std::size_t place) {
        const PairIndex anchor = order[first + place];
        heard[place] = test_anchor(proof_, anchor, around(anchor), named, work_limit);
      });
      for (const AnchorResult& anchor_result : heard) {
        proof_.adopt(anchor_result.found);
        proof_.control().spend(work_each * static_cast<double>(anchor_result.work));
        proof_.progress().cells_visited += anchor_result.cells_visited;
        for (const PairIndex pair : anchor_result.inliers) {
          graph::set_bit(named, pair);
        }
      }
      proof_.report_bound();
      if (proof_.should_end() || !std::ranges::all_of(heard, &AnchorResult::is_complete) ||
          10 * graph::count_common(named, named) > 9 * order.size()) {
        return 0;
      }
    }
    keep_only(graph::members_of(named));
    return order.size() - count_in_play();
  }

  /// Once for each set of pairs in play.
  void try_line() {
    if (std::exchange(tried_as_line_, count_in_play()) != count_in_play() && !proof_.should_end()) {
      try_subsets_of_a_line(proof_, graph::members_of(in_play_));
    }
  }

  bool is_plain_and_rigid() const {
    return proof_.goal().model.motion == Motion::rigid && proof_.pairs().is_plain();
  }

  bool suits_spectral_test(std::size_t most_entries) const {
    if (graphs_ == nullptr || !is_plain_and_rigid() ||
        count_in_play() - count_far() > most_near_pairs_for_spectrum) {
      return false;
    }
    std::size_t entries = 0;
    graph::for_each_bit(in_play_, [&](PairIndex pair) {
      entries += graph::count_common(graphs_->scoring.row(pair), in_play_);
    });
    return entries <= most_entries;
  }

  void keep_only(const PairList& kept) {
    PairList others;
    std::ranges::set_difference(graph::members_of(in_play_), kept, std::back_inserter(others));
    rule_out(std::move(others));
  }

  std::size_t count_far() const {
    std::size_t far = 0;
    graph::for_each_bit(in_play_,
                        [&](PairIndex pair) { far += is_near_best(proof_, pair) ? 0 : 1; });
    return far;
  }

  /// The main search is the quicker one once few pairs lie far from the best pose.
  bool far_pairs_matter(double far_pairs_per_score) const {
    return static_cast<double>(count_far()) > far_pairs_per_score * proof_.incumbent().cutoff();
  }

  /// A rotation about the origin keeps lengths.
  void rule_out_changed_lengths() {
    const Correspondences& pairs = proof_.pairs();
    PairList impossible;
    for (PairIndex pair = 0; pair < pairs.size() && !proof_.goal().model.translates(); ++pair) {
      const double length = pairs.source[pair].norm();
      if (std::abs(length - pairs.target[pair].norm()) >
          pairs.bound(pair, 1.0) + 1e-14 * (length + pairs.bound(pair, 1.0))) {
        impossible.push_back(pair);
      }
    }
    rule_out(std::move(impossible));
  }

  void rule_out(PairList pairs) {
    for (const PairIndex pair : pairs) {
      graph::clear_bit(in_play_, pair);
    }
    proof_.progress().pairs_in_play = count_in_play();
    proof_.limit_score(static_cast<double>(proof_.progress().pairs_in_play));
    if (!pairs.empty()) {
      proof_.control().report(RuledOutEvent{.pairs = std::move(pairs)});
    }
  }

  PairList least_connected_first() const {
    std::vector<std::size_t> degrees(graphs_->graph.size());
    PairList order = graph::members_of(in_play_);
    for (const PairIndex pair : order) {
      degrees[pair] = graph::count_common(graphs_->graph.row(pair), in_play_);
    }
    std::ranges::stable_sort(order, {}, [&](PairIndex pair) { return degrees[pair]; });
    return order;
  }

  void bound_by_colouring() {
    const auto enough = static_cast<std::size_t>(proof_.score_bound()) + 1;
    proof_.limit_score(static_cast<double>(
        graph::count_colours(graphs_->scoring.row(0).data(), in_play_, enough)));
  }

  /// Tries each pair once, with this much work for its search. Returns how many were ruled out.
  std::size_t pass(std::size_t work_limit) {
    const PairList order = least_connected_first();
    const std::size_t batch_size =
        work_limit > 0 ? 16 : std::clamp<std::size_t>(order.size() / 24, 16, 128);
    Trials trials;
    std::size_t bounded_at = order.size();
    bound_by_colouring();
    for (auto next = order.begin(); next != order.end() || !trials.empty();) {
      if (proof_.should_end() || (work_limit > 0 && !far_pairs_matter(far_pairs_for_searches))) {
        break;
      }
      for (; trials.size() < batch_size && next != order.end(); ++next) {
        trials.push_back(std::make_unique<PairTrial>(*next, work_limit));
      }
      const TrialEvidence evidence{.graphs = *graphs_, .in_play = in_play_, .proof = proof_};
      tbb::parallel_for(std::size_t{0}, trials.size(), [&](std::size_t trial) {
        if (!proof_.control().should_stop()) {
          trials[trial]->advance(evidence);
        }
      });
      settle(trials);
      if (8 * count_in_play() < 7 * bounded_at) {
        bounded_at = count_in_play();
        bound_by_colouring();
      }
      proof_.report_bound();
    }
    return order.size() - count_in_play();
  }

  /// Takes in a batch's findings in order, and leaves the trials that go on.
  void settle(Trials& trials) {
    PairList ruled_out;
    for (const auto& trial : trials) {
      proof_.adopt(trial->found());
      proof_.spend(trial->last_work());
      proof_.progress().cells_visited += trial->cells_visited();
      if (trial->ruled_out()) {
        ruled_out.push_back(trial->pair());
      }
    }
    rule_out(std::move(ruled_out));
    std::erase_if(trials, [this](const auto& trial) {
      return trial->is_over() || is_near_best(proof_, trial->pair());
    });
  }

  const graph::Compatibility* graphs_;
  ProofState& proof_;
  graph::Bits in_play_;
  std::size_t tried_as_line_ = 0;
};

}  // namespace

PairList eliminate_pairs(const graph::Compatibility* graphs, ProofState& proof) {
  proof.control().begin_stage("pair elimination");
  return Eliminator(graphs, proof).run();
}

}  // namespace certalign::search
