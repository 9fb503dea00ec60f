#include "widgets/teaching/search/landscape_plot.hpp"

#include <algorithm>

#include "engine/geometry/fitting/cost.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

constexpr int map_side = 45;  // Odd, so that the pose itself is sampled.

QImage shaded_map(const std::vector<LandscapeCosts>& grid, double LandscapeCosts::* cost) {
  const auto [least, most] = std::ranges::minmax(grid, {}, cost);
  QImage image(map_side, map_side, QImage::Format_RGB32);
  for (int i = 0; i < map_side * map_side; ++i) {
    const double depth = (most.*cost - grid[i].*cost) / (most.*cost - least.*cost);
    image.setPixelColor(i % map_side, i / map_side, ramp_colour(depth));
  }
  return image;
}

}  // namespace

LandscapeMap::LandscapeMap() {
  setFocusPolicy(Qt::TabFocus);
  setCursor(Qt::PointingHandCursor);
  setToolTip(
      tr("Each cost over two degrees of freedom, on its own scale: the brighter, the lower.\n"
         "Click for another two."));
}

void LandscapeMap::prepare() {
  maps_ = {};
  const auto landscape = Landscape::of(inspection(), 1000);
  if (!landscape) {
    return;
  }
  std::vector<int> sides = landscape->free_sides();
  const int main = landscape->main_side();
  std::ranges::rotate(sides, std::ranges::find(sides, main));
  const int count = static_cast<int>(sides.size());
  turn_ = (turn_ % count + count) % count;
  across_ = landscape->along(sides[turn_], 6.0);
  upright_ = landscape->along(sides[(turn_ + 1) % count], 6.0);
  note_ = landscape->note();
  std::vector<LandscapeCosts> grid;
  for (int row = 0; row < map_side; ++row) {
    for (int column = 0; column < map_side; ++column) {
      grid.push_back(landscape->costs(landscape->pose_at(
          across_, std::lerp(across_.from, across_.to, column / (map_side - 1.0)), upright_,
          std::lerp(upright_.to, upright_.from, row / (map_side - 1.0)))));
    }
  }
  maps_ = {shaded_map(grid, &LandscapeCosts::least_squares),
           shaded_map(grid, &LandscapeCosts::geman_mcclure),
           shaded_map(grid, &LandscapeCosts::truncated)};
}

PlotFrame LandscapeMap::describe() const {
  PlotFrame frame{.heading = tr("Cost maps"), .note = note_};
  if (maps_[0].isNull()) {
    frame.placeholder = tr("The maps appear once there is a pose.");
    return frame;
  }
  frame.legend = {{ramp_colour(1.0), tr("low")}, {ramp_colour(0.0), tr("high")}};
  frame.x = {.title = QString("%1, ±%2").arg(across_.title, number_label(across_.to)),
             .ticked = false};
  frame.y = {.from = upright_.from, .to = upright_.to, .title = upright_.title.section(',', 0, 0)};
  return frame;
}

void LandscapeMap::draw(QPainter& painter) const {
  const std::array titles{tr("least squares"), tr("Geman–McClure"), tr("truncated")};
  const double slot = (area().width() + 4.0) / 3.0;
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  for (int i = 0; i < 3; ++i) {
    const QRectF box(area().left() + i * slot, area().top(), slot - 4.0, area().height());
    painter.drawImage(box, maps_.at(i));
    const QPointF half(0.5 * box.width() * across_.cell_half / across_.to,
                       0.5 * box.height() * upright_.cell_half / upright_.to);
    painter.setPen(pen(Qt::white, 1.5));
    painter.drawRect(QRectF(box.center() - half, box.center() + half));
    draw_dot(painter, box.center(), 2.5, theme().cost);
    draw_label(painter, {box.center().x(), box.top()}, Qt::AlignBottom, titles.at(i), theme().text);
  }
}

void LandscapeMap::mousePressEvent(QMouseEvent* /*event*/) { step_across(1); }

void LandscapeMap::step_across(int way) {
  turn_ += way;
  rework();
}

LandscapePlot::LandscapePlot() {
  setFocusPolicy(Qt::TabFocus);
  setCursor(Qt::PointingHandCursor);
  setToolTip(
      tr("Three costs along one line through the poses. A dot marks the least of each.\n"
         "Least squares is far larger than the others, so it is rescaled to fit.\n"
         "Click for the next degree of freedom."));
}

void LandscapePlot::set_side(std::optional<int> side) {
  side_ = side;
  rework();
}

void LandscapePlot::choose_line(const Landscape& landscape) {
  free_sides_ = landscape.free_sides();
  if (side_ && std::ranges::find(free_sides_, *side_) == free_sides_.end()) {
    side_.reset();
  }
  const auto way =
      inspection().other && !side_ ? landscape.toward(*inspection().other) : std::nullopt;
  leads_to_other_ = way.has_value();
  line_ = way.value_or(landscape.along(side_.value_or(landscape.main_side()), 20.0));
}

void LandscapePlot::prepare() {
  least_squares_ = geman_mcclure_ = truncated_ = relaxation_ = {};
  const auto landscape = Landscape::of(inspection(), 4000);
  if (!landscape) {
    return;
  }
  choose_line(*landscape);
  note_ = landscape->note();
  constexpr int intervals = 240;
  for (int i = 0; i <= intervals; ++i) {
    const double place = std::lerp(line_.from, line_.to, static_cast<double>(i) / intervals);
    const Pose pose = landscape->pose_at(line_, place);
    const LandscapeCosts costs = landscape->costs(pose);
    least_squares_ << QPointF(place, costs.least_squares);
    geman_mcclure_ << QPointF(place, costs.geman_mcclure);
    truncated_ << QPointF(place, costs.truncated);
    if (landscape->has_relaxation() && std::abs(place) <= line_.cell_half * (1.0 + 1e-9)) {
      relaxation_ << QPointF(place, landscape->relaxed_cost(pose));
    }
  }
}

PlotFrame LandscapePlot::describe() const {
  PlotFrame frame{.heading = tr("Cost landscape"), .note = note_};
  if (truncated_.empty()) {
    frame.placeholder = tr("The landscape appears once there is a pose.");
    return frame;
  }
  frame.legend = {{theme().cost, tr("truncated")},
                  {theme().selection, tr("Geman–McClure")},
                  {theme().undecided, tr("least squares, rescaled")}};
  QPolygonF all = truncated_ + geman_mcclure_;
  if (!relaxation_.empty()) {
    frame.legend.push_back({theme().bound, tr("relaxation")});
    all += relaxation_;
    if (now().snapshot.best) {
      all << QPointF(0.0, cost_in_pairs(now().snapshot.best->cost, problem().threshold));
    }
  }
  const QRectF extent = all.boundingRect();
  const double margin = std::max(extent.height(), 0.01);
  frame.x = {.from = line_.from, .to = line_.to, .title = line_.title, .ticked = !leads_to_other_};
  frame.y = {.from = extent.top() - 0.08 * margin,
             .to = extent.bottom() + 0.2 * margin,
             .title = tr("TLS cost")};
  return frame;
}

void LandscapePlot::draw_curve(QPainter& painter, const QPolygonF& values,
                               const QPen& curve_pen) const {
  if (values.empty()) {
    return;
  }
  QPolygonF curve;
  for (const QPointF& value : values) {
    curve << place_of(value.x(), value.y());
  }
  painter.setPen(curve_pen);
  painter.drawPolyline(curve);
  draw_dot(painter, std::ranges::max(curve, {}, &QPointF::y), 3.5, curve_pen.color());
}

void LandscapePlot::draw(QPainter& painter) const {
  const PlotAxis& y = frame().y;
  const auto mark = [&](double place, const QString& name) {
    painter.setPen(pen(theme().muted, 1.0, Qt::DotLine));
    painter.drawLine(place_of(place, y.from), place_of(place, y.to));
    draw_label(painter, place_of(place, y.to) - QPointF(0.0, 6.0), Qt::AlignBottom, name,
               theme().text);
  };
  if (!relaxation_.empty()) {
    painter.fillRect(QRectF(place_of(-line_.cell_half, y.to), place_of(line_.cell_half, y.from)),
                     with_alpha(theme().bound, 0.1));
  }
  mark(0.0, relaxation_.empty() ? tr("found") : tr("the cell"));
  if (leads_to_other_ && inspection().other) {
    mark(1.0, inspection().other->name);
  }
  if (!relaxation_.empty() && now().snapshot.best) {
    const double best = cost_in_pairs(now().snapshot.best->cost, problem().threshold);
    painter.setPen(pen(theme().text, 1.0, Qt::DashLine));
    painter.drawLine(place_of(line_.from, best), place_of(line_.to, best));
    draw_label(painter, place_of(line_.to, best), Qt::AlignLeft | Qt::AlignTop, tr("best cost"),
               theme().text);
  }
  const QRectF extent = least_squares_.boundingRect();
  QPolygonF rescaled = least_squares_;
  for (QPointF& value : rescaled) {
    value.setY(
        y.value_at(0.07 + 0.75 * (value.y() - extent.top()) / std::max(extent.height(), 1e-300)));
  }
  draw_curve(painter, rescaled, pen(theme().undecided, 1.5, Qt::DashLine));
  draw_curve(painter, geman_mcclure_, pen(theme().selection, 1.5));
  draw_curve(painter, truncated_, pen(theme().cost, 2.2));
  draw_curve(painter, relaxation_, pen(theme().bound, 2.2));
}

void LandscapePlot::mousePressEvent(QMouseEvent* /*event*/) { step_across(1); }

/// The automatic line stands between the last side and the first.
void LandscapePlot::step_across(int way) {
  const auto count = std::ssize(free_sides_);
  auto place = std::ranges::find(free_sides_, side_.value_or(-1)) - free_sides_.begin();
  // It may be one of the sides, and a click should always show something new.
  const QString shown = line_.title;
  for (int step = 0; step < 2 && line_.title == shown; ++step) {
    place = (place + way + count + 1) % (count + 1);
    set_side(place == count ? std::nullopt : std::optional(free_sides_[place]));
  }
}

}  // namespace certalign::widgets
