#include "engine/solvers/robust/pruning.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <optional>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/graph/cores.hpp"
#include "engine/graph/max_clique.hpp"
#include "engine/solvers/solver.hpp"

namespace certalign::solvers {
namespace {

PairList relabelled(std::span<const PairIndex> vertices, const PairList& labels) {
  PairList pairs;
  pairs.reserve(vertices.size());
  for (const PairIndex vertex : vertices) {
    pairs.push_back(labels[vertex]);
  }
  std::ranges::sort(pairs);
  return pairs;
}

/// Those that can be inliers at all, downsampled evenly to what a graph can hold.
Pruned pairs_for_graph(const Correspondences& pairs, const graph::CompatibilityOptions& options) {
  Pruned pruned;
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    if (options.model.translates() ||
        std::abs(pairs.source[pair].norm() - pairs.target[pair].norm()) <=
            pairs.bound(pair, options.threshold)) {
      pruned.kept.push_back(pair);
    }
  }
  if (const std::size_t count = pruned.kept.size(); count > graph::most_pairs_in_graph) {
    for (std::size_t place = 0; place < graph::most_pairs_in_graph; ++place) {
      pruned.kept[place] = pruned.kept[place * count / graph::most_pairs_in_graph];
    }
    pruned.kept.resize(graph::most_pairs_in_graph);
    pruned.notes.push_back("Pruning looked at only " +
                           counted(graph::most_pairs_in_graph, "correspondence") +
                           ", spread evenly through the list.");
  }
  return pruned;
}

void keep_max_clique(Pruned& pruned, const graph::BitGraph& graph, const RunControl& control) {
  control.begin_stage("maximum clique");
  const Observer in_pairs = [&](const Event& event) {
    control.report(
        CliqueEvent{.pairs = relabelled(std::get<CliqueEvent>(event).pairs, pruned.kept)});
  };
  const graph::MaxClique clique = graph::max_clique(
      graph,
      control.with_share_of_rest(0.8).with_observer(control.observed() ? in_pairs : Observer()));
  pruned.kept = relabelled(clique.vertices, pruned.kept);
  if (!clique.is_exact) {
    pruned.notes.emplace_back("The search for the largest clique ended early; a larger may exist.");
  }
}

void keep_innermost_core(Pruned& pruned, const graph::BitGraph& graph, const RunControl& control) {
  control.begin_stage("k-core");
  const std::optional<graph::CoreOrder> order =
      graph::core_order(graph, graph::full_bits(graph.size()), control);
  if (!order) {
    fail_as_interrupted(control);
  }
  pruned.kept = relabelled(order->core(order->cores.empty() ? 0 : order->cores[0]), pruned.kept);
}

}  // namespace

Parameter pruning_parameter(Pruning by_default) {
  Parameter parameter = choice_parameter("pruning", "Pruning",
                                         "First keeps only the largest clique of compatible "
                                         "correspondences, or their innermost k-core.",
                                         {"none", "clique", "core"});
  parameter.default_text = parameter.choices[static_cast<std::size_t>(by_default)];
  return parameter;
}

void Pruned::describe_in(Solution& solution) const {
  solution.notes.insert(solution.notes.begin(), notes.begin(), notes.end());
  solution.figures.push_back({.name = "pairs_kept",
                              .help = "How many correspondences were left after pruning.",
                              .value = static_cast<double>(kept.size())});
}

Pruned prune_pairs(const Correspondences& pairs, Pruning pruning,
                   const graph::CompatibilityOptions& options, const RunControl& control) {
  if (pruning == Pruning::none) {
    return {.kept = all_pairs(pairs.size())};
  }
  control.begin_stage("compatibility graph");
  Pruned pruned = pairs_for_graph(pairs, options);
  const std::optional<graph::Compatibility> compatibility =
      graph::build_compatibility(pairs.subset(pruned.kept), options, control);
  if (!compatibility) {
    fail_as_interrupted(control);
  }
  (pruning == Pruning::clique ? keep_max_clique : keep_innermost_core)(pruned, compatibility->graph,
                                                                       control);
  if (const std::size_t least = minimum_pairs(options.model.motion); pruned.kept.size() < least) {
    if (control.should_stop()) {
      fail_as_interrupted(control);
    }
    throw NoPoseError("No " + counted(least, "correspondence") +
                      " keep their distances to each other. Try a larger threshold.");
  }
  if (control.observed()) {
    RuledOutEvent event;
    std::ranges::set_difference(all_pairs(pairs.size()), pruned.kept,
                                std::back_inserter(event.pairs));
    control.report(event);
  }
  return pruned;
}

void fail_as_interrupted(const RunControl& control) {
  control.throw_if_cancelled();
  if (control.limit_reached() == Limit::work) {
    throw NoPoseError(
        "The solver reached its limit of work before there was any pose. Give a time limit.");
  }
  throw NoPoseError("The time limit passed before there was any pose. Try a longer one.");
}

}  // namespace certalign::solvers
