#pragma once

#include <memory>

#include "engine/teach/camera_track.hpp"
#include "widgets/animation/canvas.hpp"

namespace certalign::widgets {

struct CellPaint {
  QColor colour;
  double opacity = 1.0;
  double edge_width = 0.0;  ///< If positive, only the edges are drawn, and this wide.
};

/// A way to draw boxes of a search space's coordinates, from one place of the camera.
class CellSpace {
 public:
  virtual ~CellSpace() = default;

  /// The whole space, and the marks that give the view its scale.
  virtual void draw_backdrop() const = 0;
  /// Gives its outline, which is empty out of view.
  virtual QPolygonF draw_box(const Box3& box, const CellPaint& paint) const = 0;
  /// Boxes are drawn in ascending order of this.
  virtual double layer_of(const Box3& box) const = 0;
  virtual QPointF place_of(const Vector3& point) const = 0;
};

struct SpaceView {
  const Canvas& canvas;
  QRectF room;
  teach::Focus focus;
  QPointF orbit;
};

std::unique_ptr<CellSpace> ball_space(const SpaceView& view);
std::unique_ptr<CellSpace> box_space(const SpaceView& view, const Box3& root);
/// For turns about one axis. Narrower cells lie further out.
std::unique_ptr<CellSpace> dial_space(const SpaceView& view);

}  // namespace certalign::widgets
