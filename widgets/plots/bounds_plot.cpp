#include "widgets/plots/bounds_plot.hpp"

#include <QMouseEvent>
#include <algorithm>

#include "engine/geometry/fitting/cost.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

BoundsPlot::BoundsPlot(QWidget* parent) : Plot(parent) {
  setToolTip(
      tr("An outlier costs 1, and an inlier (residual / threshold)².\n"
         "No pose costs less than the lower bound, so when the two meet the pose is optimal.\n"
         "Click or drag to go back to a moment."));
  refresh();
}

void BoundsPlot::set_history(History history) {
  history_ = std::move(history);
  refresh();
}

void BoundsPlot::set_cursor(std::optional<Step> step) {
  cursor_ = step;
  refresh();
}

std::size_t BoundsPlot::shown_samples() const {
  const auto& samples = history_.samples;
  return cursor_ ? std::ranges::upper_bound(samples, *cursor_, {}, &HistorySample::step) -
                       samples.begin()
                 : samples.size();
}

double BoundsPlot::in_pairs(double cost) const {
  return cost_in_pairs(cost, history_.newest.problem.threshold);
}

double BoundsPlot::time_unit() const { return history_.samples.back().seconds < 1.0 ? 1e-3 : 1.0; }

double BoundsPlot::time_of(double seconds) const { return seconds / time_unit(); }

PlotFrame BoundsPlot::describe() const {
  PlotFrame frame{.heading = tr("Bounds")};
  if (history_.samples.empty() || !history_.newest.problem.pairs) {
    frame.placeholder = history_.stages.empty()
                            ? tr("Register, and watch the best cost and the lower bound close.")
                            : capitalised(qt_text(history_.newest.stage)) + "…";
    return frame;
  }
  const std::size_t pair_count = history_.newest.problem.pairs->size();
  const HistorySample& last = history_.samples.back();
  const HistorySample now = shown_samples() == 0
                                ? HistorySample{.bound = {.pairs_in_play = pair_count}}
                                : history_.samples[shown_samples() - 1];
  const auto figure = [this](double cost) { return QString::number(in_pairs(cost), 'f', 2); };
  frame.legend.push_back(
      {theme().cost, tr("best cost %1").arg(now.cost ? figure(*now.cost) : "–")});

  const auto first_bound = std::ranges::find_if(
      history_.samples, [](const HistorySample& sample) { return sample.bound.lower_bound > 0.0; });
  double lowest = last.cost ? in_pairs(*last.cost) : 0.0;
  if (first_bound == history_.samples.end()) {
    frame.note = tr("no lower bound, so no proof");
  } else {
    lowest = in_pairs(first_bound->bound.lower_bound);
    frame.legend.push_back(
        {theme().bound, tr("lower bound %1").arg(figure(now.bound.lower_bound))});
    frame.note = tr("%1 cells, %2 of %3 not ruled out")
                     .arg(count_label(now.bound.cells_visited),
                          count_label(now.bound.pairs_in_play), count_label(pair_count));
  }
  // A first bound far below the rest would flatten the part that matters.
  const auto highest = static_cast<double>(pair_count);
  if (last.cost) {
    const double final_bound = in_pairs(last.bound.lower_bound);
    const double floor = highest - 4.0 * (highest - in_pairs(*last.cost));
    lowest = std::max(lowest, std::min(floor, final_bound - 0.3 * (highest - final_bound)));
  }
  const double margin = 0.06 * std::max(highest - lowest, 1.0);
  frame.y = {
      .from = std::max(lowest - margin, 0.0), .to = highest + margin, .title = tr("TLS cost")};
  // On the timeline's clock, which starts with the run.
  const double began = time_of(history_.solve_began);
  frame.x = {.from = began,
             .to = began + std::max(time_of(last.seconds) - began, 1e-3) * 1.02,
             .title = time_unit() < 1.0 ? tr("milliseconds") : tr("seconds")};
  return frame;
}

void BoundsPlot::draw_stages(QPainter& painter) const {
  const auto& stages = history_.stages;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const double end = i + 1 < stages.size() ? stages[i + 1].seconds : history_.seconds;
    const QRectF band = QRectF(QPointF(place_of(time_of(stages[i].seconds), 0.0).x(), area().top()),
                               QPointF(place_of(time_of(end), 0.0).x(), area().bottom())) &
                        area();
    if (stages[i].seconds >= history_.samples.back().seconds || band.width() < 1.0) {
      continue;
    }
    painter.fillRect(band, with_alpha(theme().muted, i % 2 == 0 ? 0.03 : 0.09));
    // A name that does not fit is left out, since a part of it would say nothing.
    if (const QString name = qt_text(stages[i].name);
        painter.fontMetrics().horizontalAdvance(name) + 4 < band.width()) {
      painter.setPen(theme().muted);
      painter.drawText(band.adjusted(3.0, 0.0, 0.0, 0.0), Qt::AlignTop | Qt::AlignLeft, name);
    }
  }
}

void BoundsPlot::draw(QPainter& painter) const {
  draw_stages(painter);
  const auto shown = std::span(history_.samples).first(shown_samples());
  if (shown.empty()) {
    return;
  }
  QPolygonF costs;
  QPolygonF bounds;
  for (const HistorySample& sample : shown) {
    if (sample.cost) {
      costs << place_of(time_of(sample.seconds), in_pairs(*sample.cost));
    }
    bounds << place_of(time_of(sample.seconds),
                       std::max(in_pairs(sample.bound.lower_bound), frame().y.from));
  }
  const HistorySample& now = shown.back();
  const double end = bounds.back().x();
  const bool has_bound = history_.samples.back().bound.lower_bound > 0.0;
  const QPolygonF cost_line = staircase(costs, end);
  const QPolygonF bound_line = staircase(bounds, end);
  if (has_bound && !costs.empty()) {
    QPolygonF gap = cost_line;
    std::reverse_copy(bound_line.begin(), bound_line.end(), std::back_inserter(gap));
    gap << QPointF(bound_line.front().x(), cost_line.front().y());
    painter.setPen(Qt::NoPen);
    painter.setBrush(with_alpha(theme().bound, 0.12));
    painter.drawPolygon(gap);
  }
  if (has_bound) {
    painter.setPen(pen(theme().bound, 2.0));
    painter.drawPolyline(bound_line);
    draw_dot(painter, bounds.back(), 4.0, theme().bound);
  }
  if (now.cost) {
    painter.setPen(pen(theme().cost, 2.0));
    painter.drawPolyline(cost_line);
    draw_dot(painter, costs.back(), 3.5, theme().cost);
  }
  if (has_bound && now.cost) {
    const double gap = std::max(in_pairs(*now.cost - now.bound.lower_bound), 0.0);
    const bool is_early = end < area().left() + scaled(70.0);
    draw_label(painter, costs.back() - QPointF(0.0, 2.0),
               (is_early ? Qt::AlignRight : Qt::AlignLeft) | Qt::AlignTop,
               tr("gap %1").arg(gap < 1e-4 ? "0" : number_label(gap)), theme().text);
  }
}

void BoundsPlot::mousePressEvent(QMouseEvent* event) { mouseMoveEvent(event); }

void BoundsPlot::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons().testFlag(Qt::LeftButton) && frame().placeholder.isEmpty()) {
    emit time_chosen(x_at(event->position().x()) * time_unit());
  }
}

}  // namespace certalign::widgets
