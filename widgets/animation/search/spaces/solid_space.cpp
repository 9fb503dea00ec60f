#include <QPolygonF>
#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "widgets/animation/figures.hpp"
#include "widgets/animation/search/spaces/cell_space.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

/// A box as a camera sees it.
struct CellSolid {
  struct Face {
    QPolygonF outline;
    int axis = 0;
    bool is_front = true;
  };

  QPolygonF silhouette;
  std::vector<Face> faces;  ///< The flat ones.
  bool is_rounded = false;  ///< Then some of the silhouette is no face's.
};

using Loop = std::vector<Vector3>;

Loop circle_of(const Vector3& centre, const Vector3& first, const Vector3& second) {
  constexpr int corners = 64;
  Loop circle;
  for (int corner = 0; corner < corners; ++corner) {
    const double angle = 2.0 * std::numbers::pi * corner / corners;
    circle.emplace_back(centre + std::cos(angle) * first + std::sin(angle) * second);
  }
  return circle;
}

/// The part of a convex loop in which `way` times a coordinate's excess over `limit` is not
/// positive.
Loop cut_off(const Loop& loop, int axis, double limit, double way) {
  Loop kept;
  for (std::size_t corner = 0; corner < loop.size(); ++corner) {
    const Vector3& here = loop[corner];
    const Vector3& next = loop[(corner + 1) % loop.size()];
    const double over = way * (here[axis] - limit);
    const double next_over = way * (next[axis] - limit);
    if (over <= 0.0) {
      kept.push_back(here);
    }
    if (over * next_over < 0.0) {
      kept.emplace_back(here + over / (over - next_over) * (next - here));
    }
  }
  return kept;
}

Loop face_loop(const Box3& box, int axis, double level, std::optional<double> ball) {
  const int first = (axis + 1) % 3;
  const int second = (axis + 2) % 3;
  if (!ball) {
    Loop corners(4, box.min());
    corners[1][first] = corners[2][first] = box.max()[first];
    corners[2][second] = corners[3][second] = box.max()[second];
    std::ranges::for_each(corners, [=](Vector3& corner) { corner[axis] = level; });
    return corners;
  }
  if (std::abs(level) >= *ball) {
    return {};
  }
  const double radius = std::sqrt(*ball * *ball - level * level);
  Loop disc = circle_of(level * Vector3::Unit(axis), radius * Vector3::Unit(first),
                        radius * Vector3::Unit(second));
  for (const int side : {first, second}) {
    disc = cut_off(cut_off(disc, side, box.max()[side], 1.0), side, box.min()[side], -1.0);
  }
  return disc;
}

QPolygonF convex_hull_of(QPolygonF points) {
  std::ranges::sort(points, {}, [](QPointF point) { return std::pair(point.x(), point.y()); });
  QPolygonF hull;
  for (int chain = 0; chain < 2 && !points.empty(); ++chain) {
    const qsizetype start = hull.size();
    for (const QPointF point : std::as_const(points)) {
      while (hull.size() >= start + 2) {
        const QPointF last = hull.back() - hull[hull.size() - 2];
        const QPointF next = point - hull.back();
        if (last.x() * next.y() > last.y() * next.x()) {
          break;
        }
        hull.pop_back();
      }
      hull << point;
    }
    hull.pop_back();
    std::ranges::reverse(points);
  }
  return hull;
}

/// With a `ball`, only the part of the box within that radius of the origin.
CellSolid solid_of(const Box3& box, const AnimationCamera& camera, std::optional<double> ball) {
  if (ball && box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).norm() <= *ball) {
    ball.reset();
  }
  CellSolid solid{.is_rounded = ball.has_value()};
  QPolygonF corners;
  for (int axis = 0; axis < 3; ++axis) {
    for (const bool is_upper : {false, true}) {
      CellSolid::Face face{.axis = axis, .is_front = is_upper == (camera.axes(2, axis) > 0.0)};
      for (const Vector3& corner :
           face_loop(box, axis, (is_upper ? box.max() : box.min())[axis], ball)) {
        face.outline << camera(corner);
      }
      corners += face.outline;
      solid.faces.push_back(face);
    }
  }
  if (ball) {
    for (const Vector3& limb :
         circle_of(Vector3::Zero(), *ball * camera.axes.row(0), *ball * camera.axes.row(1))) {
      if (box.contains(limb)) {
        corners << camera(limb);
      }
    }
  }
  solid.silhouette = convex_hull_of(corners);
  return solid;
}

/// The ball of rotation vectors, or the box of translations.
class SolidSpace : public CellSpace {
 public:
  SolidSpace(const SpaceView& view, const Box3& root, std::optional<double> ball)
      : root_(root),
        ball_(ball),
        view_radius_(0.47 * std::min(view.room.width(), view.room.height())),
        camera_{.axes = view.axes,
                .focus = view.focus.centre,
                .centre = view.room.center(),
                .zoom = view_radius_ / view.focus.radius},
        in_view_(view.focus.centre.array() - 2.5 * view.focus.radius,
                 view.focus.centre.array() + 2.5 * view.focus.radius) {}

  void draw_backdrop(const Canvas& canvas) const override {
    const double size = 0.5 * root_.sizes().maxCoeff() * camera_.zoom / view_radius_;
    const double presence = 1.0 - eased(size, 2.0, 6.0);
    if (presence > 0.0) {
      draw_root(canvas, with_alpha(canvas.theme.muted, 0.55 * presence));
    }
    draw_scale_rings(canvas, eased(size, 1.1, 2.0));
  }

  QPolygonF outline_of(const Box3& box) const override {
    return box.intersects(in_view_)
               ? solid_of(box.intersection(in_view_), camera_, ball_).silhouette
               : QPolygonF();
  }

  QPolygonF draw_box(const Canvas& canvas, const Box3& box, const CellPaint& paint) const override {
    if (!box.intersects(in_view_)) {
      return {};
    }
    const CellSolid solid = solid_of(box.intersection(in_view_), camera_, ball_);
    if (paint.edge_width > 0.0) {
      draw_edges(canvas, solid, with_alpha(paint.colour, paint.opacity), paint.edge_width);
      return solid.silhouette;
    }
    // A cell that is much larger than the view would only hide the others.
    const double size = box.sizes().norm() * camera_.zoom / view_radius_;
    const double solidity = 1.0 - eased(size, ball_ ? 3.0 : 2.0, ball_ ? 5.0 : 3.2);
    if (solidity == 0.0) {
      canvas.shape(solid.silhouette, {}, with_alpha(paint.colour, 0.12 * paint.opacity));
      return solid.silhouette;
    }
    const double opacity = paint.opacity * std::lerp(0.12, 1.0, solidity);
    const double depth =
        std::clamp(camera_.nearness_of(box.center()) * camera_.zoom / view_radius_, -1.0, 1.0);
    const auto tint = [&](double strength) {
      return with_alpha(mixed(canvas.theme.surface, paint.colour, strength * (0.8 + 0.2 * depth)),
                        0.62 * paint.opacity * solidity);
    };
    const QColor edge = with_alpha(paint.colour, 0.9 * opacity);
    if (solid.is_rounded) {
      canvas.shape(solid.silhouette, tint(0.42), edge);
    }
    constexpr std::array strengths{0.78, 0.55, 0.3};
    for (const CellSolid::Face& face : solid.faces) {
      if (face.is_front || solid.is_rounded) {
        canvas.shape(face.outline, face.is_front ? tint(strengths.at(face.axis)) : QColor(),
                     face.is_front ? edge : with_alpha(edge, 0.45 * opacity));
      }
    }
    return solid.silhouette;
  }

  double layer_of(const Box3& box) const override {
    return camera_.nearness_of(box.center()) - 0.5 * box.sizes().norm();
  }

  QPointF place_of(const Vector3& point) const override { return camera_(point); }

 private:
  static void draw_edges(const Canvas& canvas, const CellSolid& solid, const QColor& colour,
                         double width) {
    canvas.shape(solid.silhouette, with_alpha(colour, 0.14 * colour.alphaF()), colour, width);
    for (const CellSolid::Face& face : solid.faces) {
      canvas.shape(face.outline, {},
                   face.is_front ? colour : with_alpha(colour, 0.3 * colour.alphaF()),
                   face.is_front ? width : 0.0);
    }
  }

  void draw_root(const Canvas& canvas, const QColor& colour) const {
    if (!ball_) {
      for (const CellSolid::Face& face : solid_of(root_, camera_, std::nullopt).faces) {
        canvas.shape(face.outline, {}, with_alpha(colour, 0.6 * colour.alphaF()));
      }
      return;
    }
    canvas.dot(camera_(Vector3::Zero()), *ball_ * camera_.zoom, {}, colour, 1.0);
    // The flat face of each half is a great circle.
    for (int axis = 0; axis < 3; ++axis) {
      Box3 half = root_;
      half.min()[axis] = 0.0;
      canvas.shape(solid_of(half, camera_, ball_).faces[2 * static_cast<std::size_t>(axis)].outline,
                   {}, with_alpha(colour, 0.5 * colour.alphaF()));
    }
  }

  /// Rings at round sizes about the middle of the view. They rush outward as the camera descends.
  void draw_scale_rings(const Canvas& canvas, double presence) const {
    const double per_unit = camera_.zoom * (ball_ ? to_radians(1.0) : 1.0);
    const double decade = std::pow(10.0, std::floor(std::log10(view_radius_ / per_unit)));
    for (const double times : {0.3, 1.0, 3.0, 10.0}) {
      const double radius = times * decade * per_unit;
      const double share = radius / view_radius_;
      const double opacity = presence * eased(share, 0.25, 0.5) * (1.0 - eased(share, 1.2, 1.7));
      if (opacity > 0.0) {
        canvas.dot(camera_.centre, radius, {}, with_alpha(canvas.theme.muted, 0.45 * opacity), 1.0);
        canvas.label(
            camera_.centre + radius * QPointF(-0.707, 0.707), Qt::AlignLeft | Qt::AlignBottom,
            ball_ ? number_label(times * decade) + "°" : canvas.theme.length(times * decade),
            {.colour = with_alpha(canvas.theme.muted, opacity)});
      }
    }
  }

  Box3 root_;
  std::optional<double> ball_;
  double view_radius_;
  AnimationCamera camera_;
  Box3 in_view_;
};

}  // namespace

std::unique_ptr<CellSpace> cell_space(const SearchSpace& searched, teach::Half half,
                                      const SpaceView& view) {
  if (half == teach::Half::translation) {
    return std::make_unique<SolidSpace>(view, teach::box_of(searched.root, half), std::nullopt);
  }
  if (searched.model.motion == Motion::axis) {
    return dial_space(view);
  }
  // The ball is drawn a little small, as the cells are, so that the outer ones reach its surface.
  constexpr double half_turn = std::numbers::pi;
  return std::make_unique<SolidSpace>(
      view, Box3(Vector3::Constant(-half_turn), Vector3::Constant(half_turn)), 0.98 * half_turn);
}

}  // namespace certalign::widgets
