#include "widgets/teaching/solvers/compatibility_plot.hpp"

#include <algorithm>

#include "engine/graph/compatibility.hpp"
#include "widgets/scene/outline.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// Each needs a pixel or two to be seen.
constexpr std::size_t most_matrix_rows = 72;

/// A pose's inliers are a clique too, and may be a larger one than the solver reported.
PairList clique_at(const Moment& moment) {
  PairList clique = moment.solver.clique;
  std::ranges::sort(clique);
  PairList inliers = best_inliers(moment.snapshot);
  return inliers.size() > clique.size() ? inliers : clique;
}

std::vector<bool> rows_among(const PairList& rows, PairList pairs) {
  std::ranges::sort(pairs);
  std::vector<bool> among;
  for (const PairIndex pair : rows) {
    among.push_back(std::ranges::binary_search(pairs, pair));
  }
  return among;
}

}  // namespace

CompatibilityPlot::CompatibilityPlot() {
  setToolTip(
      tr("A row and a column for each correspondence. Two correspondences are compatible if the "
         "distance between their\n"
         "source points is that between their targets, within two thresholds.\n"
         "All inliers are compatible with each other, so they make a full block."));
}

void CompatibilityPlot::choose_rows() {
  const PairList block = clique_at(end());
  const std::size_t count = problem().pairs->size();
  const std::size_t others = count - block.size();
  block_rows_ =
      std::min(block.size(), most_matrix_rows - std::min(others, 2 * most_matrix_rows / 3));
  const EvenOrder block_order(block.size());
  for (std::size_t i = 0; i < block_rows_; ++i) {
    rows_.push_back(block[block_order[i]]);
  }
  const EvenOrder order(count);
  for (std::size_t i = 0; i < count && rows_.size() < most_matrix_rows; ++i) {
    if (const auto pair = static_cast<PairIndex>(order[i]);
        !std::ranges::binary_search(block, pair)) {
      rows_.push_back(pair);
    }
  }
}

void CompatibilityPlot::prepare() {
  rows_.clear();
  if (!problem().pairs || problem().pairs->has_lines_or_planes()) {
    return;
  }
  choose_rows();
  Correspondences shown = problem().pairs->subset(rows_);
  for (Vector3& point : shown.source) {
    point *= end().snapshot.best ? end().snapshot.best->pose.scale : 1.0;
  }
  graph_ = graph::build_compatibility(shown,
                                      {.model = problem().model, .threshold = problem().threshold})
               .value()
               .graph;
  const PairList clique = clique_at(now());
  clique_size_ = clique.size();
  in_clique_ = rows_among(rows_, clique);
  ruled_out_ = rows_among(rows_, solver().ruled_out);
}

PlotFrame CompatibilityPlot::describe() const {
  PlotFrame frame{.heading = tr("Compatibility"), .has_axes = false};
  if (rows_.empty() || !problem().pairs) {
    frame.placeholder = tr("This needs a run on point-to-point correspondences.");
  } else if (rows_.size() < problem().pairs->size()) {
    frame.note = tr("%1 of %2 correspondences shown")
                     .arg(count_label(rows_.size()), count_label(problem().pairs->size()));
  }
  return frame;
}

QImage CompatibilityPlot::matrix_image() const {
  const auto size = static_cast<int>(rows_.size());
  QImage image(size, size, QImage::Format_RGB32);
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) {
      const bool faded = ruled_out_[row] || ruled_out_[column];
      QColor colour = faded ? theme().surface : mixed(theme().surface, theme().text, 0.06);
      if (row == column || graph_.joined(row, column)) {
        colour = in_clique_[row] && in_clique_[column] ? theme().inlier : theme().text;
        colour = mixed(theme().surface, colour, faded ? 0.2 : 0.9);
      }
      image.setPixelColor(column, row, colour);
    }
  }
  return image;
}

void CompatibilityPlot::draw(QPainter& painter) const {
  const std::array<LegendEntry, 3> keys{
      {{theme().text, tr("compatible")},
       {theme().inlier, tr("clique of %1").arg(count_label(clique_size_))},
       {mixed(theme().surface, theme().text, 0.2),
        tr("%1 ruled out").arg(count_label(solver().ruled_out.size()))}}};
  const double key_width = scaled(108.0);
  const double side = std::max(std::min(area().height(), area().width() - key_width), 20.0);
  const QRectF square(std::floor(area().center().x() - 0.5 * (side + key_width)),
                      std::floor(area().top()), side, side);
  painter.drawImage(square, matrix_image());
  painter.setPen(pen(theme().grid, 1.0));
  painter.drawRect(square);
  QPointF place(square.right() + scaled(14.0), square.top() + scaled(8.0));
  for (const LegendEntry& key : keys) {
    draw_dot(painter, place, 4.5, key.colour);
    draw_label(painter, place + QPointF(scaled(4.0), 0.0), Qt::AlignRight, key.text, theme().text);
    place.ry() += scaled(17.0);
  }
}

}  // namespace certalign::widgets
