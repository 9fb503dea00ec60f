#include "widgets/animation/search/spaces/cell_solid.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace certalign::widgets {
namespace {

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

}  // namespace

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

}  // namespace certalign::widgets
