#pragma once

#include <QPolygonF>
#include <optional>
#include <vector>

#include "widgets/animation/animation_camera.hpp"

namespace certalign::widgets {

/// A box as a lens sees it.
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

/// With a `ball`, only the part of the box within that radius of the origin.
CellSolid solid_of(const Box3& box, const AnimationCamera& camera, std::optional<double> ball);

}  // namespace certalign::widgets
