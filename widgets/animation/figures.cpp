#include "widgets/animation/figures.hpp"

#include <QImage>
#include <algorithm>
#include <cmath>

#include "engine/geometry/depth_raster.hpp"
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

void draw_figures(const Canvas& canvas, const QRectF& room, const AnimationCamera& camera,
                  std::initializer_list<PosedModel> figures, double opacity) {
  // More pixels than this would cost frames, and show no more of so few points, or of a faint
  // ghost.
  const double ratio = std::min(canvas.pixels_per_unit(), opacity <= 0.5 ? 0.7 : 1.6);
  const QSize size = (ratio * room.size()).toSize();
  if (size.isEmpty() || opacity <= 0.0) {
    return;
  }
  DepthRaster picture(size.width(), size.height(), 0);
  const Matrix3 to_pixels =
      ratio * camera.zoom * Vector3(1.0, -1.0, 1.0).asDiagonal() * camera.axes;
  const QPointF centre = ratio * (camera.centre - room.topLeft());
  for (const auto& [model, pose, colour] : figures) {
    const Vector3& middle = model.outline.centre;
    const Matrix3 linear = pose.scale * to_pixels * pose.rotation;
    const Vector3 offset =
        to_pixels * (pose(middle) - camera.focus) + Vector3(centre.x(), centre.y(), 0.0);
    const Vector3 lamp =
        (camera.axes * pose.rotation).transpose() * Vector3(-0.3, 0.5, 0.8).normalized();
    const double full_pixels = 1.05 * ratio * camera.zoom * pose.scale;
    // The points are in an even order, so the first of them cover a small picture as well as all
    // do.
    const double sparser =
        model.patches.empty() ? 1.0 : std::clamp(1.5 / (full_pixels * model.spacing), 1.0, 2.5);
    const auto count =
        static_cast<std::size_t>(static_cast<double>(model.points.size()) / (sparser * sparser));
    const double pixels_per_spacing = sparser * full_pixels;
    const QRgb plain = colour.rgb();
    for (std::size_t point = 0; point < count; ++point) {
      const Vector3 place = linear * (model.points[point] - middle) + offset;
      if (model.patches.empty()) {
        picture.add_disc(place, 3.0 * ratio, plain);
      } else {
        const SurfacePatch& patch = model.patches[point];
        picture.add_disc(place, std::clamp(pixels_per_spacing * patch.spacing, 1.0, 8.0 * ratio),
                         dimmed_colour(plain, 0.62 + 0.38 * std::abs(patch.normal.dot(lamp))));
      }
    }
  }
  picture.add_contours(qRound(std::max(ratio, 1.0)));
  const std::vector<std::uint32_t> pixels = std::move(picture).pixels();
  const QImage image(reinterpret_cast<const uchar*>(pixels.data()), size.width(), size.height(),
                     QImage::Format_ARGB32_Premultiplied);
  const double before = canvas.painter.opacity();
  canvas.painter.setOpacity(before * opacity);
  canvas.painter.drawImage(room, image);
  canvas.painter.setOpacity(before);
}

}  // namespace certalign::widgets
