#include "engine/graph/max_clique.hpp"

#include <algorithm>
#include <stop_token>

#include "engine/geometry/random.hpp"
#include "engine/graph/compatibility.hpp"
#include "engine/graph/cores.hpp"
#include "engine/synthetic/problem.hpp"
#include "tests/support/checks.hpp"

namespace certalign::test {

class MaxCliqueTest : public QObject {
  Q_OBJECT

  /// The first `planted` vertices of a random order form a clique.
  static graph::BitGraph random_graph(Random& random, std::size_t size, double density,
                                      std::size_t planted = 0) {
    PairList order = all_pairs(size);
    for (std::size_t left = size; left > 1; --left) {
      std::swap(order[left - 1], order[random.index(left)]);
    }
    graph::BitGraph graph(size);
    for (std::size_t second = 0; second < size; ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        if (second < planted || random.uniform() < density) {
          graph.join(order[first], order[second]);
        }
      }
    }
    return graph;
  }

  /// Tries every clique, but for those that have too few candidates left to beat `best`.
  static std::size_t largest_by_trial(const graph::BitGraph& graph, PairList candidates,
                                      std::size_t size = 0, std::size_t best = 0) {
    best = std::max(best, size);
    while (size + candidates.size() > best) {
      const PairIndex vertex = candidates.back();
      candidates.pop_back();
      PairList joined = candidates;
      std::erase_if(joined, [&](PairIndex other) { return !graph.joined(vertex, other); });
      best = largest_by_trial(graph, joined, size + 1, best);
    }
    return best;
  }

  static bool is_clique(const graph::BitGraph& graph, const PairList& vertices) {
    for (std::size_t second = 0; second < vertices.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        if (!graph.joined(vertices[first], vertices[second])) {
          return false;
        }
      }
    }
    return true;
  }

  static PairList core_by_definition(const graph::BitGraph& graph, std::size_t k) {
    PairList left = all_pairs(graph.size());
    for (PairList before; before != left;) {
      before = left;
      std::erase_if(left, [&](PairIndex vertex) {
        return std::cmp_less(
            std::ranges::count_if(before,
                                  [&](PairIndex other) { return graph.joined(vertex, other); }),
            k);
      });
    }
    return left;
  }

 private slots:
  void agrees_with_brute_force() {
    for (const std::uint64_t seed : seeds(600)) {
      Random random(seed);
      // Dense graphs reach the matching bound, and large ones the compacted copies.
      const double density = random.uniform(0.05, 0.97);
      const std::size_t size = random.index(density > 0.75 ? 42 : density > 0.5 ? 75 : 170);
      const graph::BitGraph graph = random_graph(random, size, density, random.index(15));
      const graph::MaxClique clique = graph::max_clique(graph);
      QVERIFY2(clique.is_exact && is_clique(graph, clique.vertices), at_seed(seed));
      QVERIFY2(clique.vertices.size() == largest_by_trial(graph, all_pairs(size)), at_seed(seed));
    }
  }

  void the_crown_keeps_a_maximum_clique() {
    std::size_t settled = 0;
    for (const std::uint64_t seed : seeds(500)) {
      Random random(seed);
      const std::size_t size = 1 + random.index(24);
      const graph::BitGraph graph =
          random_graph(random, size, random.uniform(0.6, 1.0), random.index(size));
      const graph::CrownSplit split =
          graph::split_by_crown(graph, graph::full_bits(size), {}).value();
      const PairList open = graph::members_of(split.open);
      const std::size_t rest = largest_by_trial(graph, open);
      QVERIFY2(split.certain.size() + rest == largest_by_trial(graph, all_pairs(size)),
               at_seed(seed));
      QVERIFY2(2 * rest <= open.size(), at_seed(seed));
      for (const PairIndex vertex : open) {
        PairList joined = split.certain;
        joined.push_back(vertex);
        QVERIFY2(is_clique(graph, joined), at_seed(seed));
      }
      settled += split.certain.size();
    }
    QVERIFY(settled > 0);
  }

  void cores_agree_with_their_definition() {
    for (const std::uint64_t seed : seeds(60)) {
      Random random(seed);
      const graph::BitGraph graph =
          random_graph(random, 1 + random.index(90), random.uniform(0.0, 0.4), random.index(20));
      const graph::CoreOrder order =
          graph::core_order(graph, graph::full_bits(graph.size())).value();
      for (std::size_t k = 0; k <= order.cores[0] + 1; ++k) {
        PairList core(order.core(k).begin(), order.core(k).end());
        std::ranges::sort(core);
        QVERIFY2(core == core_by_definition(graph, k), at_seed(seed));
      }
    }
  }

  void finishes_on_graphs_that_are_mostly_one_clique() {
    for (const double outliers : {0.0, 0.3}) {
      const synthetic::Problem problem =
          synthetic::generate_problem({.pairs = 2000,
                                       .outliers = outliers,
                                       .noise = 0.03,
                                       .threshold = 0.08,
                                       .clutter = synthetic::Clutter::box});
      const graph::BitGraph graph =
          graph::build_compatibility(problem.pairs, {.threshold = problem.threshold}).value().graph;
      const graph::MaxClique clique = graph::max_clique(graph);
      QVERIFY(clique.is_exact && is_clique(graph, clique.vertices));
      QVERIFY(clique.vertices.size() > problem.inliers.size() * 9 / 10);
    }
  }

  void stop_leaves_the_best_clique_so_far() {
    Random random(1);
    const graph::BitGraph hopeless = random_graph(random, 600, 0.9);
    std::stop_source stop;
    const graph::MaxClique clique = graph::max_clique(
        hopeless, RunControl([&](const Event&) { stop.request_stop(); }, stop.get_token()));
    QVERIFY(!clique.is_exact);
    QVERIFY(clique.vertices.size() > 20 && is_clique(hopeless, clique.vertices));
  }
};

const bool max_clique_registered = registered<MaxCliqueTest>();

}  // namespace certalign::test

#include "max_clique_test.moc"
