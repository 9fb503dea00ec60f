#include "widgets/teaching/solvers/reweighting_plots.hpp"

#include <algorithm>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/teach/angle_descent.hpp"
#include "widgets/scene/outline.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

QString no_weights_text() {
  return QObject::tr("GNC, FracGM, IRON and TEASER reweight their correspondences.");
}

}  // namespace

PlotFrame LossPlot::describe() const {
  if (!solver().weights) {
    return {.heading = tr("Loss"), .placeholder = no_weights_text()};
  }
  const std::array names{tr("least squares"), tr("toward truncated"), tr("Geman–McClure"),
                         tr("Leclerc")};
  return {.heading = tr("Loss"),
          .note = tr("iteration %1").arg(solver().weights->iteration),
          .legend = {{theme().cost, names.at(static_cast<std::size_t>(solver().weights->loss))},
                     {theme().undecided, tr("earlier")}},
          .x = {.to = loss_curve_reach, .title = tr("residual, in thresholds")},
          .y = {.to = 1.08, .title = tr("cost, rescaled"), .ticked = false}};
}

void LossPlot::draw(QPainter& painter) const {
  const auto draw_loss = [&](const std::vector<float>& samples) {
    QPolygonF curve;
    for (const float loss : samples) {
      const double share = static_cast<double>(curve.size()) /
                           std::max(static_cast<double>(samples.size()) - 1.0, 1.0);
      curve << place_of(share * loss_curve_reach,
                        samples.back() > 0.0F ? loss / samples.back() : 0.0);
    }
    painter.drawPolyline(curve);
  };
  painter.setPen(pen(with_alpha(theme().undecided, 0.5), 1.0));
  std::ranges::for_each(solver().earlier_loss_curves, draw_loss);
  painter.setPen(pen(theme().cost, 2.5));
  draw_loss(solver().weights->loss_curve);
}

PlotFrame WeightsPlot::describe() const {
  if (!solver().weights || !now().snapshot.current) {
    return {.heading = tr("Weights"), .placeholder = no_weights_text()};
  }
  const std::vector<float>& weights = solver().weights->weights;
  const auto heavy = static_cast<std::size_t>(
      std::ranges::count_if(weights, [](float weight) { return weight >= 0.5F; }));
  return {
      .heading = tr("Weights"),
      .note = tr("iteration %1: %2 of %3 at ½ or more")
                  .arg(solver().weights->iteration)
                  .arg(count_label(heavy), count_label(weights.size())),
      .x = {.from = 0.05, .to = 200.0, .title = tr("residual, in thresholds"), .logarithmic = true},
      .y = {.from = -0.06, .to = 1.06, .title = tr("weight")}};
}

void WeightsPlot::draw(QPainter& painter) const {
  painter.setPen(pen(theme().text, 1.0, Qt::DashLine));
  painter.drawLine(place_of(1.0, frame().y.from), place_of(1.0, frame().y.to));
  const std::vector<float>& weights = solver().weights->weights;
  const std::vector<float> pulls = teach::relative_weights(weights);
  const EvenOrder order(std::min(weights.size(), problem().pairs->size()));
  painter.setPen(Qt::NoPen);
  for (std::size_t i = 0; i < std::min<std::size_t>(weights.size(), 2000); ++i) {
    const std::size_t pair = order[i];
    const double residual =
        std::sqrt(squared_residual(*problem().pairs, pair, now().snapshot.current->pose)) /
        problem().pairs->bound(pair, problem().threshold);
    painter.setBrush(with_alpha(mixed(theme().outlier, theme().inlier, pulls[pair]), 0.7));
    painter.drawEllipse(place_of(std::clamp(residual, frame().x.from, frame().x.to), weights[pair]),
                        scaled(2.8), scaled(2.8));
  }
}

}  // namespace certalign::widgets
