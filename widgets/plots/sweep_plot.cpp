#include "widgets/plots/sweep_plot.hpp"

#include <QMouseEvent>
#include <algorithm>

#include "widgets/text.hpp"

namespace certalign::widgets {

SweepPlot::SweepPlot(QWidget* parent) : Plot(parent) {
  setMouseTracking(true);
  setToolTip(
      tr("Each dot is a solve at one value. Drift is how far the pose moves, in the files' "
         "unit.\nClick a dot to adopt its value."));
  refresh();
}

void SweepPlot::set_marks(std::vector<SweepMark> marks) {
  marks_ = std::move(marks);
  hovered_.reset();
  setCursor(marks_.empty() ? Qt::ArrowCursor : Qt::PointingHandCursor);
  refresh();
}

void SweepPlot::set_stable_range(std::optional<std::pair<double, double>> range) {
  stable_ = range;
  refresh();
}

void SweepPlot::set_setting(const QString& name, double value) {
  setting_ = name;
  in_use_ = value;
  refresh();
}

double SweepPlot::largest_drift() const {
  double largest = 0.0;
  for (const SweepMark& mark : marks_) {
    largest = std::max({largest, mark.drift, mark.error.value_or(0.0)});
  }
  return largest > 0.0 ? largest : 1.0;
}

PlotFrame SweepPlot::describe() const {
  if (marks_.empty()) {
    return {.placeholder = tr("Sweep solves over a range of values, to show where the pose "
                              "does not depend on the choice.")};
  }
  const auto most = static_cast<double>(std::ranges::max(marks_, {}, &SweepMark::inliers).inliers);
  PlotFrame frame{
      .legend = {{theme().inlier, tr("inliers")},
                 {theme().cost, theme().in_unit(tr("drift of the pose"))}},
      .x = {.from = marks_.front().value / 1.06,
            .to = marks_.back().value * 1.06,
            .title = theme().in_unit(setting_),
            .logarithmic = true},
      .y = {.to = 1.15 * std::max(most, 1.0), .title = tr("inliers"), .whole_numbers = true},
      .right_margin = 50.0};
  if (marks_.front().error) {
    frame.legend.push_back({theme().bound, theme().in_unit(tr("true error"))});
  }
  if (stable_) {
    frame.legend.push_back(
        {with_alpha(theme().accent, 0.35),
         tr("stable from %1 to %2")
             .arg(theme().length(stable_->first), theme().length(stable_->second))});
  }
  return frame;
}

void SweepPlot::draw(QPainter& painter) const {
  const auto top_at = [this](double value) { return place_of(value, frame().y.to); };
  if (stable_) {
    painter.fillRect(QRectF(top_at(stable_->first / 1.02), place_of(stable_->second * 1.02, 0.0)),
                     with_alpha(theme().accent, 0.13));
  }
  if (in_use_ >= frame().x.from && in_use_ <= frame().x.to) {
    painter.setPen(pen(theme().text, 1.0, Qt::DashLine));
    painter.drawLine(top_at(in_use_), place_of(in_use_, 0.0));
    draw_label(painter, top_at(in_use_), Qt::AlignRight | Qt::AlignBottom, tr("in use"),
               theme().text);
  }
  const PlotAxis drift_axis{.to = 1.15 * largest_drift()};
  const auto height_of = [&](double drift) { return drift_axis.share_of(drift) * frame().y.to; };
  for (const double tick : drift_axis.ticks(3)) {
    draw_label(painter, place_of(frame().x.to, height_of(tick)), Qt::AlignRight, number_label(tick),
               theme().cost);
  }
  QPolygonF inliers;
  QPolygonF drifts;
  QPolygonF errors;
  for (const SweepMark& mark : marks_) {
    inliers << place_of(mark.value, static_cast<double>(mark.inliers));
    drifts << place_of(mark.value, height_of(mark.drift));
    if (mark.error) {
      errors << place_of(mark.value, height_of(*mark.error));
    }
  }
  for (const auto& [line, colour] :
       {std::pair{drifts, theme().cost}, {errors, theme().bound}, {inliers, theme().inlier}}) {
    painter.setPen(pen(colour, 2.0));
    painter.drawPolyline(line);
    for (qsizetype i = 0; i < line.size(); ++i) {
      draw_dot(painter, line[i], hovered_ == static_cast<std::size_t>(i) ? 5.5 : 3.5, colour);
    }
  }
  if (hovered_) {
    const SweepMark& mark = marks_[*hovered_];
    draw_label(painter, top_at(mark.value), Qt::AlignBottom,
               tr("%1: %2 inliers, drift %3")
                       .arg(theme().length(mark.value), count_label(mark.inliers),
                            theme().length(mark.drift)) +
                   (mark.error ? tr(", true error %1").arg(theme().length(*mark.error)) : ""),
               theme().text);
  }
}

std::optional<std::size_t> SweepPlot::mark_near(double pixel) const {
  if (marks_.empty()) {
    return std::nullopt;
  }
  const auto distance = [&](const SweepMark& mark) {
    return std::abs(place_of(mark.value, 0.0).x() - pixel);
  };
  return std::ranges::min_element(marks_, {}, distance) - marks_.begin();
}

void SweepPlot::mousePressEvent(QMouseEvent* event) {
  const auto mark = mark_near(event->position().x());
  if (mark && event->button() == Qt::LeftButton) {
    emit value_chosen(marks_[*mark].value);
  }
}

void SweepPlot::mouseMoveEvent(QMouseEvent* event) {
  const auto mark = mark_near(event->position().x());
  if (std::exchange(hovered_, mark) != mark) {
    update();
  }
}

void SweepPlot::leaveEvent(QEvent* /*event*/) {
  hovered_.reset();
  update();
}

}  // namespace certalign::widgets
