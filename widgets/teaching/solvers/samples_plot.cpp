#include "widgets/teaching/solvers/samples_plot.hpp"

#include <algorithm>

#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// The inliers get this much of the height, however few they are.
constexpr double inlier_band = 0.3;

}  // namespace

void SamplesPlot::prepare() { inliers_ = best_inliers(end().snapshot); }

PlotFrame SamplesPlot::describe() const {
  if (solver().samples.empty() || !problem().pairs) {
    return {.heading = tr("Samples"),
            .placeholder = tr("IRON and RANSAC draw random samples of correspondences.")};
  }
  return {.heading = tr("Samples"),
          .note = tr("some of %1 drawn").arg(count_label(solver().samples.back().drawn)),
          .legend = {{theme().inlier, tr("passed the tests")}, {theme().undecided, tr("failed")}},
          .x = {.title = tr("a column for each sample, a dot for each of its correspondences"),
                .ticked = false},
          .y = {.ticked = false},
          .right_margin = 52.0};
}

double SamplesPlot::height_of(PairIndex pair) const {
  const auto place = std::ranges::lower_bound(inliers_, pair);
  if (place != inliers_.end() && *place == pair) {
    return inlier_band * (static_cast<double>(place - inliers_.begin()) + 1.0) /
           (static_cast<double>(inliers_.size()) + 1.0);
  }
  return std::lerp(inlier_band + 0.05, 1.0, pair / static_cast<double>(problem().pairs->size()));
}

void SamplesPlot::draw(QPainter& painter) const {
  painter.fillRect(QRectF(place_of(0.0, inlier_band), place_of(1.0, 0.0)),
                   with_alpha(theme().inlier, 0.1));
  const auto label = [&](double height, std::size_t count, const QString& name) {
    draw_label(painter, place_of(1.0, height), Qt::AlignRight, count_label(count) + "\n" + name,
               theme().muted);
  };
  label(0.5 * inlier_band, inliers_.size(), tr("inliers"));
  label(0.5 + 0.5 * inlier_band, problem().pairs->size() - inliers_.size(), tr("outliers"));

  const auto room = static_cast<std::size_t>(std::max(area().width() / scaled(7.0), 1.0));
  const auto shown = std::span(solver().samples).last(std::min(solver().samples.size(), room));
  const auto columns =
      static_cast<double>(std::clamp(end().solver.samples.size(), shown.size(), room));
  for (std::size_t i = 0; i < shown.size(); ++i) {
    const QColor colour = shown[i].accepted ? theme().inlier : with_alpha(theme().undecided, 0.6);
    QPolygonF dots;
    for (const PairIndex pair : shown[i].pairs) {
      dots << place_of((static_cast<double>(i) + 0.5) / columns, height_of(pair));
    }
    painter.setPen(pen(colour, shown[i].accepted ? 2.0 : 0.8));
    painter.drawLine(dots.boundingRect().topLeft(), dots.boundingRect().bottomLeft());
    for (const QPointF& dot : dots) {
      draw_dot(painter, dot, shown[i].accepted ? 3.5 : 2.5, colour);
    }
  }
}

}  // namespace certalign::widgets
