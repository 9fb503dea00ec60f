#pragma once

#include <QRectF>
#include <initializer_list>
#include <span>

#include "widgets/animation/canvas.hpp"
#include "widgets/animation/models.hpp"
#include "widgets/scene/camera_moves.hpp"

namespace certalign::widgets {

/// A parallel projection onto a pane.
struct AnimationCamera {
  Matrix3 axes = Matrix3::Identity();  ///< Its rows: right, up, and toward the viewer.
  Vector3 focus = Vector3::Zero();
  QPointF centre;
  double zoom = 1.0;  ///< The canvas's units for a unit of length.

  QPointF operator()(const Vector3& point) const {
    const Vector3 eye = axes * (point - focus);
    return centre + zoom * QPointF(eye.x(), -eye.y());
  }
  double nearness_of(const Vector3& point) const { return axes.row(2).dot(point - focus); }
};

/// A camera's axes for the first view, turned and tilted by these degrees.
Matrix3 axes_of(Viewpoint viewpoint, QPointF orbit = {});

/// The camera that just shows all the points.
AnimationCamera camera_around(std::span<const Vector3> points, const Matrix3& axes,
                              const QRectF& room);

struct PosedModel {
  const Model& model;
  Pose pose;
  QColor colour;
};

/// Draws the models as shaded surfaces that hide each other, and then all of them with `opacity`.
void draw_figures(const Canvas& canvas, const QRectF& room, const AnimationCamera& camera,
                  std::initializer_list<PosedModel> figures, double opacity = 1.0);

}  // namespace certalign::widgets
