#include <QObject>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "widgets/animation/lessons/length_test_views.hpp"

namespace certalign::widgets {
namespace {

/// Where the nodes are, on their way from a ring to the heads of a matrix's rows and columns.
class GraphLayout {
 public:
  GraphLayout(const QRectF& room, const LengthTests& tests, const LengthTestInstant& now)
      : count_(static_cast<double>(tests.graph.size())),
        middle_(room.center()),
        side_(std::min(room.width(), room.height()) - 16.0),
        matrix_(now.matrix),
        ranks_(tests.graph.size()) {
    PairList sorted = all_pairs(tests.graph.size());
    std::ranges::stable_partition(sorted,
                                  [&tests](PairIndex pair) { return tests.in_clique(pair); });
    for (std::size_t rank = 0; rank < sorted.size(); ++rank) {
      ranks_[sorted[rank]] =
          std::lerp(static_cast<double>(sorted[rank]), static_cast<double>(rank), now.sorted);
    }
  }

  double cell_side() const { return side_ / (count_ + 1.0); }
  QPointF cell_of(PairIndex row, PairIndex column) const {
    return cell_at(ranks_[row], ranks_[column]);
  }
  QPointF row_head(PairIndex pair) const {
    return point_between(on_ring(pair), cell_at(ranks_[pair], -1.0), matrix_);
  }
  QPointF column_head(PairIndex pair) const {
    return point_between(on_ring(pair), cell_at(-1.0, ranks_[pair]), matrix_);
  }

  QPointF on_ring(PairIndex pair) const {
    const double angle = 2.0 * std::numbers::pi * pair / count_;
    return middle_ + (0.5 * side_ - 10.0) * QPointF(std::sin(angle), -std::cos(angle));
  }

 private:
  QPointF cell_at(double row, double column) const {
    return middle_ + cell_side() * QPointF(column + 1.0 - 0.5 * count_, row + 1.0 - 0.5 * count_);
  }

  double count_;
  QPointF middle_;
  double side_;
  double matrix_;
  std::vector<double> ranks_;
};

QRectF square_at(QPointF centre, double side) {
  return {centre - QPointF(side, side) / 2.0, QSizeF(side, side)};
}

/// The two pairs whose rulers are being compared, if any.
void mark_tested(Canvas& canvas, const GraphLayout& layout, const LengthTests& tests,
                 const LengthTestInstant& now) {
  if (!now.tested) {
    return;
  }
  const Theme& theme = canvas.theme;
  const auto [first, second] = *now.tested;
  if (now.matrix > 0.5) {
    canvas.box(square_at(layout.cell_of(first, second), layout.cell_side()), {}, theme.selection);
    return;
  }
  const QColor verdict = tests.agree(*now.tested) ? theme.inlier : theme.outlier;
  canvas.line(layout.on_ring(first), layout.on_ring(second),
              now.compared < 1.0 ? theme.selection : verdict, 2.5, Qt::DashLine);
}

}  // namespace

void paint_graph(Canvas& canvas, const QRectF& rect, const LengthTests& tests,
                 const LengthTestInstant& now, const Showing& showing) {
  const Theme& theme = canvas.theme;
  const bool is_matrix = now.matrix > 0.5;
  const GraphLayout layout(
      canvas.pane(rect, is_matrix ? QObject::tr("Matrix") : QObject::tr("Graph"),
                  is_matrix ? QObject::tr("a square for two correspondences that agree")
                            : QObject::tr("an edge joins two correspondences that agree")),
      tests, now);
  const double side = layout.cell_side() - 2.0;
  const auto colour_of = [&](PairIndex first, PairIndex second) {
    return tests.in_clique(first) && tests.in_clique(second)
               ? mixed(theme.text, theme.inlier, now.clique)
               : with_alpha(theme.text, 1.0 - 0.55 * now.clique);
  };
  const auto count = static_cast<PairIndex>(tests.graph.size());
  for (PairIndex row = 0; row < count && now.matrix > 0.0; ++row) {
    for (PairIndex column = 0; column < count; ++column) {
      canvas.box(square_at(layout.cell_of(row, column), side),
                 with_alpha(row == column ? colour_of(row, row) : theme.text,
                            now.matrix * (row == column ? 0.45 : 0.05)));
    }
  }
  for (const auto& [first, second] : std::span(tests.order).first(now.tests_done)) {
    if (!tests.agree({first, second})) {
      continue;
    }
    const QColor colour = colour_of(first, second);
    canvas.line(layout.on_ring(first), layout.on_ring(second),
                with_alpha(colour, colour.alphaF() * (1.0 - eased(now.matrix, 0.0, 0.4))), 2.0);
    const QPointF middle = 0.5 * (layout.on_ring(first) + layout.on_ring(second));
    for (const QPointF cell : {layout.cell_of(first, second), layout.cell_of(second, first)}) {
      canvas.box(square_at(point_between(middle, cell, now.matrix), side * std::sqrt(now.matrix)),
                 colour);
    }
  }
  mark_tested(canvas, layout, tests, now);
  for (PairIndex pair = 0; pair < count; ++pair) {
    draw_badge(canvas, layout.row_head(pair), pair, tests, now, showing);
    draw_badge(canvas, layout.column_head(pair), pair, tests, now, showing);
  }
}

}  // namespace certalign::widgets
