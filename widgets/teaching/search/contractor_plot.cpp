#include "widgets/teaching/search/contractor_plot.hpp"

#include <QPainter>
#include <algorithm>
#include <map>

#include "engine/teach/cell_bound.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

ContractorPlot::ContractorPlot() {
  setToolTip(
      tr("Each correspondence can be an inlier only on an arc of angles. To beat the best pose "
         "takes\nenough inliers, so the cell shrinks to where enough arcs overlap."));
}

void ContractorPlot::prepare() {
  counts_.clear();
  contraction_ = inspection().cell
                     ? teach::contraction_of(inspection().solver, now(), *inspection().cell)
                     : std::nullopt;
  if (!contraction_) {
    return;
  }
  std::map<double, double> changes{{contraction_->before.from, 0.0}};
  for (const solvers::TurnRange& arc : contraction_->arcs) {
    ++changes[arc.from];
    --changes[arc.to];
  }
  double count = 0.0;
  for (const auto& [angle, change] : changes) {
    if (angle < contraction_->before.to) {
      counts_ << QPointF(to_degrees(angle), count += change);
    }
  }
}

PlotFrame ContractorPlot::describe() const {
  PlotFrame frame{.heading = tr("Contractor")};
  if (!contraction_) {
    frame.placeholder = tr("Select a cell of OptiPose's search about a known axis.");
    return frame;
  }
  const solvers::TurnRange& before = contraction_->before;
  const std::optional<solvers::TurnRange>& kept = contraction_->kept;
  frame.note = kept ? tr("keeps %1 of the cell's angles")
                          .arg(percent_label(
                              std::min((kept->to - kept->from) / (before.to - before.from), 1.0)))
                    : tr("keeps nothing");
  frame.legend = {{theme().inlier, tr("arcs")}, {theme().text, tr("how many overlap")}};
  frame.x = {.from = to_degrees(before.from),
             .to = to_degrees(before.to),
             .title = tr("rotation, in degrees")};
  frame.y = {.to = 1.25 * std::max(counts_.boundingRect().bottom(),
                                   static_cast<double>(contraction_->needed)),
             .title = tr("arcs"),
             .whole_numbers = true};
  return frame;
}

void ContractorPlot::draw(QPainter& painter) const {
  if (const std::optional<solvers::TurnRange>& kept = contraction_->kept) {
    const QRectF band(place_of(to_degrees(kept->from), frame().y.to),
                      place_of(to_degrees(kept->to), 0.0));
    painter.fillRect(band, with_alpha(theme().bound, 0.2));
    draw_label(painter, {band.center().x(), band.bottom()}, Qt::AlignTop, tr("kept"),
               theme().bound);
  }
  // One row for each arc, in the order of their beginnings.
  std::vector<solvers::TurnRange> arcs = contraction_->arcs;
  std::ranges::sort(arcs, {}, &solvers::TurnRange::from);
  const double row = area().height() / static_cast<double>(arcs.size() + 1);
  painter.setPen(QPen(with_alpha(theme().inlier, 0.55), std::clamp(0.6 * row, 0.7, 4.0)));
  for (double y = area().bottom(); const auto& [from, to] : arcs) {
    y -= row;
    painter.drawLine(QPointF(place_of(to_degrees(from), 0.0).x(), y),
                     QPointF(place_of(to_degrees(to), 0.0).x(), y));
  }
  QPolygonF points;
  for (const QPointF& count : counts_) {
    points << place_of(count.x(), count.y());
  }
  painter.setPen(pen(theme().text, 2.0));
  painter.drawPolyline(staircase(points, area().right()));
  const QPointF right = place_of(frame().x.to, static_cast<double>(contraction_->needed));
  painter.setPen(pen(theme().cost, 1.5, Qt::DashLine));
  painter.drawLine(QPointF(area().left(), right.y()), right);
  draw_label(painter, right, Qt::AlignLeft | Qt::AlignTop,
             tr("%1 needed to beat the best pose").arg(contraction_->needed), theme().cost);
}

}  // namespace certalign::widgets
