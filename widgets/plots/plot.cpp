#include "widgets/plots/plot.hpp"

#include <QKeyEvent>
#include <algorithm>
#include <cmath>

#include "engine/base/ticks.hpp"
#include "widgets/animation/canvas.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {

double PlotAxis::share_of(double value) const {
  if (logarithmic) {
    return std::log(std::max(value, from * 1e-3) / from) / std::log(to / from);
  }
  return (value - from) / (to - from);
}

double PlotAxis::value_at(double share) const {
  return logarithmic ? from * std::pow(to / from, share) : from + share * (to - from);
}

std::vector<double> PlotAxis::ticks(int most) const {
  if (!ticked) {
    return {};
  }
  return logarithmic ? logarithmic_ticks(from, to, most)
                     : linear_ticks(from, to, most, whole_numbers ? 1.0 : 0.0);
}

QString PlotAxis::tick_label(double value) const {
  if (std::abs(value) >= 1000.0 && value == std::round(value)) {
    return number_label(value);
  }
  return QString::number(value, 'g', 6);
}

Plot::Plot(QWidget* parent) : QWidget(parent) {
  setAttribute(Qt::WA_OpaquePaintEvent);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void Plot::set_theme(const Theme& theme) {
  theme_ = theme;
  updateGeometry();
  refresh();
}

QSize Plot::sizeHint() const { return {320, 170}; }

QSize Plot::minimumSizeHint() const {
  // Larger text takes its room from the data, so a presentation needs more than its share.
  return {160, qRound(120.0 + 250.0 * (theme_.choice.scale - 1.0))};
}

QRectF Plot::area() const { return area_; }

QPointF Plot::place_of(double x, double y) const {
  // QPainter is slow, and then wrong, with coordinates far outside the widget.
  return {area_.left() + std::clamp(frame_.x.share_of(x), -20.0, 20.0) * area_.width(),
          area_.bottom() - std::clamp(frame_.y.share_of(y), -20.0, 20.0) * area_.height()};
}

double Plot::x_at(double pixel) const {
  return frame_.x.value_at(std::clamp((pixel - area_.left()) / area_.width(), 0.0, 1.0));
}

void Plot::refresh() {
  frame_ = describe();
  setAccessibleName(frame_.heading);
  setAccessibleDescription(frame_.placeholder.isEmpty() ? frame_.note : frame_.placeholder);
  lay_out();
  update();
}

QPen Plot::pen(const QColor& colour, double width, Qt::PenStyle style) const {
  return {colour, scaled(width), style, Qt::FlatCap, Qt::RoundJoin};
}

QFont Plot::small_font() const {
  QFont small = font();
  small.setPixelSize(qRound(scaled(11.0)));
  return small;
}

QFont Plot::heading_font() const {
  QFont heading = small_font();
  heading.setBold(true);
  return heading;
}

void Plot::draw_label(QPainter& painter, QPointF point, Qt::Alignment side, const QString& text,
                      const QColor& colour) const {
  painter.save();
  painter.setClipRect(rect());
  Canvas(painter, theme_)
      .label(point, side, text, {.colour = colour, .size = scaled(11.0), .backed = true});
  painter.restore();
}

QPolygonF Plot::staircase(const QPolygonF& points, double right_end) {
  QPolygonF outline;
  for (const QPointF& point : points) {
    if (outline.empty()) {
      outline << point;
    } else if (std::abs(point.y() - outline.back().y()) >= 0.3) {
      outline << QPointF(point.x(), outline.back().y()) << point;
    }
  }
  if (!outline.empty()) {
    outline << QPointF(right_end, outline.back().y());
  }
  return outline;
}

void Plot::draw_dot(QPainter& painter, QPointF centre, double radius, const QColor& colour) const {
  Canvas(painter, theme_).dot(centre, scaled(radius), colour, theme_.surface, scaled(1.0));
  painter.setBrush(Qt::NoBrush);
}

/// Flows the heading, the note and the legend over as many lines as they need; gives their bottom.
double Plot::lay_out_header() {
  const QFontMetricsF metrics(small_font());
  const double margin = scaled(8.0);
  QPointF next(margin, scaled(5.0) + metrics.ascent());
  const auto take = [&](double length) {
    if (next.x() > margin && next.x() + length > width() - margin) {
      next = {margin, next.y() + metrics.height() + 1.0};
    }
    return std::exchange(next, next + QPointF(length > 0.0 ? length + scaled(10.0) : 0.0, 0.0));
  };
  take(QFontMetricsF(heading_font()).horizontalAdvance(frame_.heading));
  note_place_ = take(metrics.horizontalAdvance(frame_.note));
  legend_places_.clear();
  for (const LegendEntry& entry : frame_.legend) {
    legend_places_.push_back(take(scaled(12.0) + metrics.horizontalAdvance(entry.text)));
  }
  return next.y() + scaled(11.0);
}

std::vector<double> Plot::y_ticks() const {
  return frame_.y.ticks(static_cast<int>(area_.height() / scaled(26.0)));
}

void Plot::lay_out() {
  const QFontMetricsF metrics(small_font());
  area_ = QRectF(rect()).adjusted(scaled(8.0), lay_out_header(),
                                  -scaled(12.0 + frame_.right_margin), -scaled(5.0));
  if (frame_.has_axes) {
    const int lines = (frame_.x.ticked ? 1 : 0) + (frame_.x.title.isEmpty() ? 0 : 1);
    area_.adjust(0.0, 0.0, 0.0, -lines * metrics.height() - 1.0);
    double widest = 0.0;
    for (const double tick : y_ticks()) {
      widest = std::max(widest, metrics.horizontalAdvance(frame_.y.tick_label(tick)) + 5.0);
    }
    area_.adjust(widest + (frame_.y.title.isEmpty() ? 0.0 : metrics.height()), 0.0, 0.0, 0.0);
  }
  area_.setSize(area_.size().expandedTo({1.0, 1.0}));
}

void Plot::draw_header(QPainter& painter) const {
  painter.setFont(heading_font());
  painter.setPen(theme_.text);
  const QFontMetricsF metrics(small_font());
  painter.drawText(QPointF(scaled(8.0), scaled(5.0) + metrics.ascent()), frame_.heading);
  painter.setFont(small_font());
  painter.setPen(theme_.muted);
  painter.drawText(note_place_, metrics.elidedText(frame_.note, Qt::ElideRight,
                                                   width() - note_place_.x() - 2.0));
  for (std::size_t i = 0; i < legend_places_.size(); ++i) {
    draw_dot(painter, legend_places_[i] + QPointF(scaled(4.0), -scaled(4.0)), 4.5,
             frame_.legend[i].colour);
    painter.setPen(theme_.text);
    painter.drawText(legend_places_[i] + QPointF(scaled(12.0), 0.0), frame_.legend[i].text);
  }
}

void Plot::draw_axes(QPainter& painter) const {
  const double line = QFontMetricsF(small_font()).height();
  for (const double tick : y_ticks()) {
    const double y = place_of(frame_.x.from, tick).y();
    painter.fillRect(QRectF(area_.left(), std::floor(y), area_.width(), 1.0),
                     with_alpha(theme_.grid, 0.7));
    painter.setPen(theme_.muted);
    painter.drawText(QRectF(0.0, y - line, area_.left() - 5.0, 2 * line),
                     Qt::AlignRight | Qt::AlignVCenter, frame_.y.tick_label(tick));
  }
  const QColor rule = mixed(theme_.grid, theme_.muted, 0.4);
  const double base = std::floor(area_.bottom());
  painter.fillRect(QRectF(area_.left(), base, area_.width(), 1.0), rule);
  painter.setPen(theme_.muted);
  for (const double tick : frame_.x.ticks(
           static_cast<int>(area_.width() / scaled(frame_.x.logarithmic ? 44.0 : 60.0)))) {
    const double x = place_of(tick, frame_.y.from).x();
    painter.fillRect(QRectF(std::floor(x), base, 1.0, 4.0), rule);
    painter.drawText(QRectF(x - 60.0, base + 3.0, 120.0, line), Qt::AlignCenter,
                     frame_.x.tick_label(tick));
  }
  painter.drawText(QRectF(area_.left(), height() - line - 2.0, area_.width(), line),
                   Qt::AlignCenter | Qt::TextDontClip, frame_.x.title);
  painter.save();
  painter.translate(scaled(5.0), area_.center().y());
  painter.rotate(-90.0);
  painter.drawText(QRectF(-200.0, 0.0, 400.0, line), Qt::AlignCenter,
                   painter.fontMetrics().elidedText(frame_.y.title, Qt::ElideRight,
                                                    qRound(area_.height() + 1.5 * line)));
  painter.restore();
}

void Plot::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.save();
  paint(painter);
  painter.restore();
  painter.setRenderHint(QPainter::Antialiasing);
  if (hasFocus() && window()->testAttribute(Qt::WA_KeyboardFocusChange)) {
    painter.setPen(pen(theme_.accent, 1.0));
    painter.drawRoundedRect(QRectF(rect()).adjusted(1.5, 1.5, -1.5, -1.5), 3.0, 3.0);
  }
}

void Plot::paint(QPainter& painter) const {
  painter.fillRect(rect(), theme_.surface);
  painter.setRenderHint(QPainter::Antialiasing);
  draw_header(painter);
  if (!frame_.placeholder.isEmpty()) {
    painter.setPen(theme_.muted);
    painter.drawText(rect().adjusted(20, 16, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     frame_.placeholder);
    return;
  }
  if (frame_.has_axes) {
    draw_axes(painter);
  }
  painter.setClipRect(area_.adjusted(-6.0, -6.0, 6.0, 4.0));
  draw(painter);
}

void Plot::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  if (key == Qt::Key_Left || key == Qt::Key_Right) {
    step_across(key == Qt::Key_Right ? 1 : -1);
  } else if (key == Qt::Key_Up || key == Qt::Key_Down) {
    step_up(key == Qt::Key_Up ? 1 : -1);
  } else {
    QWidget::keyPressEvent(event);
  }
}

void Plot::resizeEvent(QResizeEvent* /*event*/) { refresh(); }

}  // namespace certalign::widgets
