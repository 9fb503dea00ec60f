#include "widgets/animation/animation_camera.hpp"

#include <algorithm>

#include "widgets/scene/projection.hpp"

namespace certalign::widgets {

Matrix3 axes_of(Viewpoint viewpoint, QPointF orbit) {
  viewpoint.turn_degrees += orbit.x();
  viewpoint.tilt_degrees += orbit.y();
  const Camera camera{.position = viewpoint.direction(StandardView::home), .up = viewpoint.up};
  return Projection(camera, {}).rotation();
}

AnimationCamera camera_around(std::span<const Vector3> points, const Matrix3& axes,
                              const QRectF& room) {
  AnimationCamera camera{.axes = axes, .centre = room.center()};
  if (points.empty()) {
    return camera;
  }
  Box3 seen;
  for (const Vector3& point : points) {
    seen.extend(axes * (point - points.front()));
  }
  camera.focus = points.front() + axes.transpose() * seen.center();
  const double length_per_unit = std::max(seen.sizes().x() / std::max(room.width(), 1.0),
                                          seen.sizes().y() / std::max(room.height(), 1.0));
  camera.zoom = length_per_unit > 0.0 ? 1.0 / length_per_unit : 1.0;
  return camera;
}

}  // namespace certalign::widgets
