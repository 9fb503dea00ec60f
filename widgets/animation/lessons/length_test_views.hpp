#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/graph/bit_graph.hpp"
#include "widgets/animation/lessons/lesson_animations.hpp"

namespace certalign::widgets {

using TwoPairs = std::array<PairIndex, 2>;

/// Every test of two pairs by their distances, and the largest set that passes them all.
struct LengthTests {
  explicit LengthTests(const ProblemEvent& problem);

  graph::BitGraph graph;
  PairList clique;
  /// Each two pairs once. It opens with two that agree, two that do not, and two that agree.
  std::vector<TwoPairs> order;

  bool agree(const TwoPairs& two) const { return graph.joined(two[0], two[1]); }
  bool in_clique(PairIndex pair) const;
};

/// How far each change has got, from 0 to 1.
struct LengthTestInstant {
  std::optional<TwoPairs> tested;
  double laid = 1.0;      ///< The rulers, on the objects.
  double compared = 1.0;  ///< The rulers, side by side.
  std::size_t tests_done = 0;
  double clique = 0.0;
  double matrix = 0.0;
  double sorted = 0.0;
};

// Both offer each pair as a handle.
void paint_lengths(Canvas& canvas, const QRectF& rect, const Exercise& exercise,
                   const LengthTests& tests, const LengthTestInstant& now, const Showing& showing);
void paint_graph(Canvas& canvas, const QRectF& rect, const LengthTests& tests,
                 const LengthTestInstant& now, const Showing& showing);

/// A pair's number in a disc.
void draw_badge(Canvas& canvas, QPointF centre, PairIndex pair, const LengthTests& tests,
                const LengthTestInstant& now, const Showing& showing);

}  // namespace certalign::widgets
