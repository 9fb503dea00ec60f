#include "engine/graph/max_clique.hpp"

#include <algorithm>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "engine/graph/bit_kernels.hpp"
#include "engine/graph/cores.hpp"

namespace certalign::graph {
namespace {

/// A maximum matching between a left and a right copy of the vertices, over the missing edges.
class ConflictMatching {
 public:
  static constexpr PairIndex nobody = std::numeric_limits<PairIndex>::max();

  ConflictMatching(const BitGraph& graph, BitsView vertices)
      : graph_(graph),
        free_(vertices.begin(), vertices.end()),
        useful_(free_),
        right_of_(graph.size(), nobody),
        left_of_(graph.size(), nobody),
        reached_from_(graph.size()) {}

  /// Searches breadth first for an augmenting path from a left vertex.
  void match(PairIndex start) {
    unseen_ = useful_;
    queue_.assign(1, start);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const PairIndex left = queue_[next];
      if (const PairIndex right = first_conflict(left, free_, 0); right != nobody) {
        reached_from_[right] = left;
        augment(right);
        return;
      }
      for (PairIndex right = first_conflict(left, unseen_, 0); right != nobody;
           right = first_conflict(left, unseen_, right / word_bits)) {
        clear_bit(unseen_, right);
        reached_from_[right] = left;
        queue_.push_back(left_of_[right]);
      }
    }
    useful_ = unseen_;  // No later path can pass through what a failed search saw.
  }

  // Whether an alternating path from an unmatched left vertex reaches each copy.
  bool reaches_right(PairIndex vertex) const { return !has_bit(useful_, vertex); }
  bool reaches_left(PairIndex vertex) const {
    return right_of_[vertex] == nobody || reaches_right(right_of_[vertex]);
  }

 private:
  PairIndex first_conflict(PairIndex left, BitsView among, std::size_t word) const {
    for (const BitsView row = graph_.row(left); word < among.size(); ++word) {
      const BitWord self = word == left / word_bits ? BitWord{1} << (left % word_bits) : 0;
      if (const BitWord conflicts = among[word] & ~(row[word] | self); conflicts != 0) {
        return static_cast<PairIndex>(word * word_bits + std::countr_zero(conflicts));
      }
    }
    return nobody;
  }

  void augment(PairIndex right) {
    clear_bit(free_, right);
    while (right != nobody) {
      const PairIndex left = reached_from_[right];
      left_of_[right] = left;
      right = std::exchange(right_of_[left], right);
    }
  }

  const BitGraph& graph_;
  Bits free_;  // These three are sets of right vertices.
  Bits useful_;
  Bits unseen_;
  PairList right_of_;
  PairList left_of_;
  PairList reached_from_;
  PairList queue_;
};

}  // namespace

std::optional<CrownSplit> split_by_crown(const BitGraph& graph, BitsView vertices,
                                         const RunControl& control) {
  const PairList members = members_of(vertices);
  ConflictMatching matching(graph, vertices);
  for (std::size_t done = 0; done < members.size(); ++done) {
    if (members.size() > 1000 && done % 8 == 0 && control.should_stop()) {
      return std::nullopt;
    }
    matching.match(members[done]);
  }
  CrownSplit split{.open = Bits(vertices.size())};
  for (const PairIndex vertex : members) {
    if (matching.reaches_left(vertex) == matching.reaches_right(vertex)) {
      set_bit(split.open, vertex);
    } else if (matching.reaches_left(vertex)) {
      split.certain.push_back(vertex);
    }
  }
  return split;
}

namespace {

/// Part of the whole graph, renumbered.
struct CliqueSubgraph {
  const BitGraph& graph;
  const PairList& labels;  ///< Each vertex's number in the whole graph.
};

struct ColouredVertex {
  PairIndex vertex;
  std::size_t colour;  ///< From 1.
};

/// Colours greedily, and lists by colour the vertices that need `least_colour` or more. A clique of
/// that size must hold one of them.
std::vector<ColouredVertex> branching_vertices(const BitGraph& graph, Bits uncoloured,
                                               std::size_t count, std::size_t least_colour) {
  std::vector<ColouredVertex> listed;
  Bits free;
  for (std::size_t colour = 1; count > 0; ++colour) {
    free = uncoloured;
    for (std::size_t word = 0; word < free.size(); ++word) {
      while (free[word] != 0) {
        const auto vertex = static_cast<PairIndex>(word * word_bits + std::countr_zero(free[word]));
        clear_bit(uncoloured, vertex);
        clear_bit(free, vertex);
        --count;
        const BitsView row = graph.row(vertex);
        for (std::size_t later = word, end = free.size(); later < end; ++later) {
          free[later] &= ~row[later];
        }
        if (colour >= least_colour) {
          listed.push_back({vertex, colour});
        }
      }
    }
  }
  return listed;
}

class CliqueSearch {
 public:
  explicit CliqueSearch(const RunControl& control) : control_(control) {}

  /// Orders the candidates by core, takes a greedy clique, and searches a compact copy of the rest.
  void search_compacted(const CliqueSubgraph& whole, BitsView candidates) {
    const std::optional<CoreOrder> order = core_order(whole.graph, candidates, control_);
    take_greedily(whole, candidates, order ? order->vertices : members_of(candidates));
    if (!order) {
      stopped_ = true;
      return;
    }
    const std::span<const PairIndex> kept = order->core(needed() - 1);
    PairList labels;
    PairList places(whole.graph.size());
    Bits kept_bits(candidates.size());
    for (const PairIndex vertex : kept) {
      places[vertex] = static_cast<PairIndex>(labels.size());
      labels.push_back(whole.labels[vertex]);
      set_bit(kept_bits, vertex);
    }
    BitGraph graph(kept.size());
    for (std::size_t place = 0; place < kept.size() && !must_stop(kept.size()); ++place) {
      for_each_bit(common_bits(whole.graph.row(kept[place]), kept_bits),
                   [&, row = graph.row(place)](PairIndex other) { set_bit(row, places[other]); });
    }
    search({graph, labels}, full_bits(kept.size()));
  }

  MaxClique result() const { return {.vertices = best_, .is_exact = !stopped_}; }

 private:
  /// How many more vertices would beat the best clique.
  std::size_t needed() const { return best_.size() + 1 - chosen_.size(); }

  bool must_stop(std::size_t work) {
    work_ += work + 1;
    if (work_ > 20'000) {
      control_.spend(work_per_vertex * static_cast<double>(work_));
      work_ = 0;
      stopped_ = stopped_ || control_.should_stop();
    }
    return stopped_;
  }

  void keep_if_best() {
    if (chosen_.size() > best_.size()) {
      best_ = chosen_;
      std::ranges::sort(best_);
      if (control_.observed()) {
        control_.report(CliqueEvent{.pairs = best_});
      }
    }
  }

  void take_greedily(const CliqueSubgraph& part, BitsView candidates, const PairList& order) {
    const std::size_t depth = chosen_.size();
    Bits open(candidates.begin(), candidates.end());
    for (const PairIndex vertex : order) {
      if (has_bit(open, vertex)) {
        chosen_.push_back(part.labels[vertex]);
        open = common_bits(open, part.graph.row(vertex));
      }
    }
    keep_if_best();
    chosen_.resize(depth);
  }

  void search(const CliqueSubgraph& part, Bits candidates) {
    const std::size_t count = count_common(candidates, candidates);
    if (count < needed() || must_stop(count)) {
      return;
    }
    if (count >= 2 * needed() + crown_slack || count < crown_slack) {
      branch(part, std::move(candidates), count);
      return;
    }
    std::optional<CrownSplit> split = split_by_crown(part.graph, candidates, control_);
    if (!split) {
      stopped_ = true;
      return;
    }
    const std::size_t depth = chosen_.size();
    for (const PairIndex vertex : split->certain) {
      chosen_.push_back(part.labels[vertex]);
    }
    keep_if_best();
    const std::size_t open = count_common(split->open, split->open);
    if (open / 2 >= needed() && 2 * open < count) {
      search_compacted(part, split->open);
    } else if (open / 2 >= needed()) {
      branch(part, std::move(split->open), open);
    }
    chosen_.resize(depth);
  }

  void branch(const CliqueSubgraph& part, Bits candidates, std::size_t count) {
    std::vector<ColouredVertex> listed =
        branching_vertices(part.graph, candidates, count, needed());
    for (; !listed.empty() && listed.back().colour >= needed() && !stopped_; listed.pop_back()) {
      const PairIndex vertex = listed.back().vertex;
      clear_bit(candidates, vertex);
      chosen_.push_back(part.labels[vertex]);
      descend(part, common_bits(candidates, part.graph.row(vertex)));
      chosen_.pop_back();
    }
  }

  void descend(const CliqueSubgraph& part, Bits candidates) {
    const std::size_t count = count_common(candidates, candidates);
    if (chosen_.size() > best_.size()) {
      take_greedily(part, candidates, members_of(candidates));
    }
    if (count < needed() || must_stop(count) ||
        count_colours(part.graph.row(0).data(), candidates, needed()) < needed()) {
      return;
    }
    if (count > word_bits / 2 && 2 * count < part.graph.size()) {
      search_compacted(part, candidates);
    } else {
      search(part, std::move(candidates));
    }
  }

  /// The matching pays only where a better clique would be about half of the candidates or more.
  static constexpr std::size_t crown_slack = 16;

  static constexpr double work_per_vertex = 3.0;

  const RunControl& control_;
  PairList chosen_;
  PairList best_;
  std::size_t work_ = 0;
  bool stopped_ = false;
};

}  // namespace

MaxClique max_clique(const BitGraph& graph, const RunControl& control) {
  CliqueSearch search(control);
  search.search_compacted({graph, all_pairs(graph.size())}, full_bits(graph.size()));
  return search.result();
}

}  // namespace certalign::graph
