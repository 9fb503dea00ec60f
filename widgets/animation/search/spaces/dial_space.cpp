#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/base/ticks.hpp"
#include "widgets/animation/search/spaces/cell_space.hpp"

namespace certalign::widgets {
namespace {

class DialSpace : public CellSpace {
 public:
  explicit DialSpace(const SpaceView& view)
      : middle_(view.focus.centre.z()),
        reach_(std::min(2.5 * view.focus.radius, std::numbers::pi)),
        unit_(0.47 * std::min(view.room.width(), view.room.height())) {
    // The dial grows until the cells fill the view, and turns to keep them at its top.
    const double closeness = 1.0 - eased(view.focus.radius, 0.6, 2.4);
    radius_ = unit_ * std::max(0.8, 1.0 / view.focus.radius);
    hub_ = view.room.center() + QPointF(0.0, closeness * radius_);
    turn_ = closeness * middle_;
  }

  void draw_backdrop(const Canvas& canvas) const override {
    const double from = std::max(middle_ - 2.0 * reach_, -std::numbers::pi);
    const double to = std::min(middle_ + 2.0 * reach_, std::numbers::pi);
    const double rim = -0.2 * unit_;
    canvas.curve(arc(from, to, rim), canvas.theme.muted);
    const double wanted = to_degrees(60.0 / (radius_ + rim));
    const double step = wanted > 20.0 ? 45.0 : round_number_below(2.5 * wanted);
    // A small dial has no room for numbers.
    const int ticks = radius_ < 90.0 ? 0 : static_cast<int>(to_degrees(to - from) / step);
    for (int tick = 1; tick <= ticks; ++tick) {
      const double degrees = (std::floor(to_degrees(from) / step) + tick) * step;
      canvas.line(at(to_radians(degrees), rim), at(to_radians(degrees), rim - 5.0),
                  canvas.theme.muted);
      canvas.label(at(to_radians(degrees), rim - 22.0), {},
                   QString::number(degrees, 'g', 8).replace('-', QChar(0x2212)) + "°",
                   {.colour = canvas.theme.muted, .size = 12.0});
    }
  }

  QPolygonF outline_of(const Box3& box) const override {
    const double from = std::max(box.min().z(), middle_ - 2.0 * reach_);
    const double to = std::min(box.max().z(), middle_ + 2.0 * reach_);
    if (from > to) {
      return {};
    }
    const double lane =
        std::clamp(std::log2(reach_ / std::max(box.sizes().z(), 1e-300)), -1.0, 5.0);
    const double inner = unit_ * (0.08 * lane - 0.11);
    return arc(from, to, inner) + arc(to, from, inner + 0.075 * unit_);
  }

  QPolygonF draw_box(const Canvas& canvas, const Box3& box, const CellPaint& paint) const override {
    QPolygonF outline = outline_of(box);
    const QColor edge = with_alpha(paint.colour, paint.opacity);
    canvas.shape(outline, with_alpha(paint.colour, 0.35 * paint.opacity), edge, paint.edge_width);
    return outline;
  }

  double layer_of(const Box3& box) const override { return -box.sizes().z(); }
  QPointF place_of(const Vector3& point) const override { return at(point.z(), -0.2 * unit_); }

 private:
  QPointF at(double angle, double outward) const {
    return hub_ + (radius_ + outward) * QPointF(std::sin(angle - turn_), -std::cos(angle - turn_));
  }

  QPolygonF arc(double from, double to, double outward) const {
    const int pieces = 1 + static_cast<int>(std::min(std::abs(to - from) * radius_ / 10.0, 100.0));
    QPolygonF points;
    for (int piece = 0; piece <= pieces; ++piece) {
      points << at(std::lerp(from, to, static_cast<double>(piece) / pieces), outward);
    }
    return points;
  }

  double middle_;
  double reach_;
  double unit_;
  double radius_ = 0.0;
  double turn_ = 0.0;
  QPointF hub_;
};

}  // namespace

std::unique_ptr<CellSpace> dial_space(const SpaceView& view) {
  return std::make_unique<DialSpace>(view);
}

}  // namespace certalign::widgets
