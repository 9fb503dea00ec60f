#include "widgets/plots/histogram_plot.hpp"

#include <QMouseEvent>
#include <algorithm>

#include "widgets/text.hpp"

namespace certalign::widgets {

HistogramPlot::HistogramPlot(QWidget* parent) : Plot(parent) {
  setFocusPolicy(Qt::StrongFocus);
  setCursor(Qt::SizeHorCursor);
  setToolTip(
      tr("How far each source point lies from its partner under the pose, in the files' unit.\n"
         "Drag the line, or use the arrow keys, to change the threshold."));
  refresh();
}

void HistogramPlot::set_residuals(std::vector<double> residuals) {
  residuals_ = std::move(residuals);
  std::erase_if(residuals_, [](double residual) { return !std::isfinite(residual); });
  count_bins();
}

void HistogramPlot::set_threshold(double threshold) {
  if (!dragging_ && threshold != threshold_) {
    threshold_ = threshold;
    count_bins();
  }
}

void HistogramPlot::count_bins() {
  bins_.clear();
  if (!residuals_.empty() && threshold_ > 0.0) {
    // The axis must hold still under the pointer, though Auto-run brings new residuals.
    if (!dragging_) {
      const auto [least, most] = std::ranges::minmax(residuals_);
      range_ = {.from = std::clamp(least / 1.2, threshold_ / 50.0, threshold_ / 5.0),
                .to = std::clamp(most * 1.2, threshold_ * 5.0, threshold_ * 1e4),
                .logarithmic = true};
    }
    bins_.resize(residuals_.size() < 200 ? 28 : 48);
    const auto count = static_cast<double>(bins_.size());
    for (const double residual : residuals_) {
      ++bins_[static_cast<std::size_t>(
          std::clamp(range_.share_of(residual) * count, 0.0, count - 1.0))];
    }
  }
  refresh();
}

PlotFrame HistogramPlot::describe() const {
  if (bins_.empty()) {
    return {.placeholder = tr("The residuals appear once there is a pose.")};
  }
  const auto inliers = static_cast<std::size_t>(
      std::ranges::count_if(residuals_, [this](double r) { return r <= threshold_; }));
  // Heights are logarithmic too, or a few inliers would vanish beside thousands of outliers.
  return {.heading = theme().in_unit(tr("Residuals")),
          .note = 2 * inliers < residuals_.size() ? tr("many outliers are normal") : QString(),
          .legend = {{theme().inlier, count_of(inliers, "inlier")},
                     {theme().outlier, count_of(residuals_.size() - inliers, "outlier")}},
          .x = range_,
          .y = {.from = 0.6,
                .to = 2.5 * std::max(std::ranges::max(bins_), 4),
                .title = tr("count"),
                .logarithmic = true}};
}

void HistogramPlot::draw(QPainter& painter) const {
  const double line = place_of(threshold_, 1.0).x();
  const double bar_width = area().width() / static_cast<double>(bins_.size());
  QRectF within = area();
  within.setRight(line);
  QRectF beyond = area();
  beyond.setLeft(line);
  painter.fillRect(within, with_alpha(theme().inlier, 0.07));
  for (std::size_t i = 0; i < bins_.size(); ++i) {
    if (bins_[i] > 0) {
      const QRectF bar(QPointF(area().left() + static_cast<double>(i) * bar_width,
                               place_of(threshold_, bins_[i]).y()),
                       QSizeF(bar_width - 0.7, area().height()));
      painter.fillRect(bar & within, theme().inlier);
      painter.fillRect(bar & beyond, with_alpha(theme().outlier, 0.5));
    }
  }
  const QColor colour = dragging_ || hasFocus() ? theme().accent : theme().text;
  painter.setPen(pen(colour, 1.5));
  painter.drawLine(QPointF(line, area().top()), QPointF(line, area().bottom()));
  draw_dot(painter, {line, area().top()}, 5.0, colour);
  const bool has_room = line - area().left() > scaled(50.0);
  draw_label(painter, {line + scaled(has_room ? -4.0 : 4.0), area().top() + scaled(2.0)},
             has_room ? Qt::AlignLeft : Qt::AlignRight, theme().length(threshold_), colour);
}

void HistogramPlot::mousePressEvent(QMouseEvent* event) {
  dragging_ = event->button() == Qt::LeftButton && !bins_.empty();
  mouseMoveEvent(event);
}

void HistogramPlot::mouseMoveEvent(QMouseEvent* event) {
  if (dragging_ && !bins_.empty()) {
    threshold_ = typeable(x_at(event->position().x()));
    refresh();
    emit threshold_dragged(threshold_);
  }
}

void HistogramPlot::mouseReleaseEvent(QMouseEvent* /*event*/) {
  if (std::exchange(dragging_, false)) {
    count_bins();
    emit threshold_chosen(threshold_);
  }
}

void HistogramPlot::step_across(int way) {
  if (!bins_.empty()) {
    set_threshold(typeable(threshold_ * std::pow(1.1, way)));
    emit threshold_chosen(threshold_);
  }
}

}  // namespace certalign::widgets
