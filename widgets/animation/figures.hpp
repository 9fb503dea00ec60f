#pragma once

#include <initializer_list>

#include "widgets/animation/animation_camera.hpp"
#include "widgets/animation/canvas.hpp"
#include "widgets/animation/models.hpp"

namespace certalign::widgets {

struct PosedModel {
  const Model& model;
  Pose pose;
  QColor colour;
};

/// Draws the models as shaded surfaces that hide each other, and then all of them with `opacity`.
void draw_figures(const Canvas& canvas, const QRectF& room, const AnimationCamera& camera,
                  std::initializer_list<PosedModel> figures, double opacity = 1.0);

}  // namespace certalign::widgets
