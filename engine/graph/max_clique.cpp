#include "engine/graph/max_clique.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "engine/graph/bit_kernels.hpp"
#include "engine/graph/cores.hpp"
#include "engine/graph/max_clique_crown.hpp"

namespace certalign::graph {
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
