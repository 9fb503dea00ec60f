#include "widgets/plots/deviation_plot.hpp"

#include <QMouseEvent>
#include <algorithm>

#include "engine/measure/deviation.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr int deviation_bins = 81;

}  // namespace

DeviationPlot::DeviationPlot(QWidget* parent) : Plot(parent) {
  setFocusPolicy(Qt::StrongFocus);
  setCursor(Qt::SizeHorCursor);
  setToolTip(
      tr("How far the source's points lie outside (+) or inside (−) the target's surface.\n"
         "Drag an outer line to set the colours' range, and between them to set a tolerance."));
  refresh();
}

void DeviationPlot::set_deviations(PointValues sorted, const QString& placeholder) {
  sorted_ = std::move(sorted);
  placeholder_ = placeholder;
  refresh();
}

void DeviationPlot::set_scale(const DeviationScale& scale) {
  scale_ = scale;
  if (!dragged_) {
    half_width_ = 1.5 * std::max(scale.range, scale.tolerance.value_or(ToleranceBand()).widest());
  }
  refresh();
}

double DeviationPlot::share_between(double low, double high) const {
  return static_cast<double>(std::ranges::upper_bound(*sorted_, high) -
                             std::ranges::lower_bound(*sorted_, low)) /
         static_cast<double>(sorted_->size());
}

double DeviationPlot::share_in_bin(int bin) const {
  const double step = 2.0 * half_width_ / deviation_bins;
  return share_between(bin * step - half_width_, (bin + 1) * step - half_width_);
}

PlotFrame DeviationPlot::describe() const {
  PlotFrame frame{.heading = theme().in_unit(tr("Deviation"))};
  if (!sorted_ || sorted_->empty()) {
    frame.placeholder = placeholder_.isEmpty() ? tr("No point was compared.") : placeholder_;
    return frame;
  }
  double tallest = 0.01;
  for (int bin = 0; bin < deviation_bins; ++bin) {
    tallest = std::max(tallest, share_in_bin(bin));
  }
  frame.note = tr("%1 beyond the range")
                   .arg(percent_label(1.0 - share_between(-scale_.range, scale_.range)));
  if (scale_.tolerance) {
    frame.legend.push_back(
        {measure::within_tolerance_colour,
         capitalised(qt_text(measure::tolerance_text(*scale_.tolerance, theme().choice.unit)))});
  }
  frame.x = {.from = -half_width_, .to = half_width_};
  frame.y = {.to = 125.0 * tallest, .title = tr("% of points")};
  return frame;
}

void DeviationPlot::draw_lines(QPainter& painter, const ToleranceBand& limits, const QString& name,
                               const QColor& colour, double height) const {
  const double top = area().bottom() - height * area().height();
  for (const double value : {limits.low, limits.high}) {
    const double x = place_of(value, 0.0).x();
    painter.setPen(pen(colour, 1.3));
    painter.drawLine(QPointF(x, top), QPointF(x, area().bottom()));
    draw_dot(painter, {x, top}, 4.5, colour);
  }
  draw_label(painter, {place_of(limits.high, 0.0).x() + scaled(4.0), top + scaled(2.0)},
             Qt::AlignRight, name, colour);
}

void DeviationPlot::draw(QPainter& painter) const {
  const double step = 2.0 * half_width_ / deviation_bins;
  painter.setPen(pen(with_alpha(theme().text, 0.3), 0.5));
  for (int bin = 0; bin < deviation_bins; ++bin) {
    const double middle = (bin + 0.5) * step - half_width_;
    painter.setBrush(scale_.tolerance && scale_.tolerance->holds(middle)
                         ? QColor(measure::within_tolerance_colour)
                         : deviation_colour(0.5 + 0.5 * middle / scale_.range));
    painter.drawRect(QRectF(place_of(middle - 0.5 * step, 100.0 * share_in_bin(bin)),
                            place_of(middle + 0.5 * step, 0.0)));
  }
  draw_lines(painter, ToleranceBand::of(scale_.range), tr("range"), theme().muted, 1.0);
  if (scale_.tolerance) {
    draw_lines(painter, *scale_.tolerance, tr("tolerance"), theme().good, 0.8);
  }
}

void DeviationPlot::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || !frame().placeholder.isEmpty()) {
    return;
  }
  const double size = std::abs(x_at(event->position().x()));
  const bool on_tolerance =
      scale_.tolerance && std::abs(size - scale_.tolerance->high) < std::abs(size - scale_.range);
  dragged_ = on_tolerance || size < 0.9 * scale_.range ? Line::tolerance : Line::range;
  mouseMoveEvent(event);
}

void DeviationPlot::mouseMoveEvent(QMouseEvent* event) {
  const double size =
      number_text(std::max(std::abs(x_at(event->position().x())), 0.01 * half_width_), 2)
          .toDouble();
  if (dragged_ == Line::range) {
    emit range_dragged(size);
  } else if (dragged_) {
    emit tolerance_dragged(size);
  }
}

void DeviationPlot::mouseReleaseEvent(QMouseEvent* /*event*/) {
  if (std::exchange(dragged_, std::nullopt)) {
    set_scale(scale_);
    emit drag_ended();
  }
}

void DeviationPlot::step_across(int way) {
  if (frame().placeholder.isEmpty()) {
    emit range_dragged(typeable(scale_.range * std::pow(1.25, way)));
    emit drag_ended();
  }
}

}  // namespace certalign::widgets
