#pragma once

#include <memory>

#include "engine/teach/run_timeline.hpp"
#include "widgets/animation/canvas.hpp"

namespace certalign::widgets {

struct CellPaint {
  QColor colour;
  double opacity = 1.0;
  double edge_width = 0.0;  ///< If positive, only the edges are drawn, and this wide.
};

/// The picture of a search space's rotations or translations, at any size, from one place of the
/// camera. The Search tab and the animation both show it.
class CellSpace {
 public:
  virtual ~CellSpace() = default;

  /// The whole space, and the marks that give the view its scale.
  virtual void draw_backdrop(const Canvas& canvas) const = 0;
  /// Empty out of view.
  virtual QPolygonF outline_of(const Box3& box) const = 0;
  /// Gives its outline.
  virtual QPolygonF draw_box(const Canvas& canvas, const Box3& box,
                             const CellPaint& paint) const = 0;
  /// Boxes are drawn in ascending order of this.
  virtual double layer_of(const Box3& box) const = 0;
  virtual QPointF place_of(const Vector3& point) const = 0;
};

struct SpaceView {
  QRectF room;
  teach::Focus focus;
  Matrix3 axes;  ///< Its rows: right, up, and toward the viewer.
};

/// The ball of rotation vectors, a dial where the axis is known, or the box of translations.
std::unique_ptr<CellSpace> cell_space(const SearchSpace& searched, teach::Half half,
                                      const SpaceView& view);

/// For rotations about one axis. Narrower cells lie further out.
std::unique_ptr<CellSpace> dial_space(const SpaceView& view);

}  // namespace certalign::widgets
