#pragma once

#include <QPointF>
#include <optional>
#include <vector>

#include "widgets/scene/projection.hpp"
#include "widgets/scene/scene.hpp"

namespace certalign::widgets {

/// The grip in the middle of one face of a box.
struct CropHandle {
  std::optional<CloudRole> role;  ///< Whose crop box it is. Empty for the clipping box.
  int axis = 0;
  bool upper = false;
  QPointF pixel;
};

/// A box with handles, and the pose that takes it to where it is drawn.
struct PlacedBox {
  std::optional<CloudRole> role;
  Box3 box;
  Pose placement;
};

std::vector<PlacedBox> boxes_in(const Scene& scene);

/// Where all of them are drawn.
std::vector<Vector3> crop_handle_places(const Scene& scene);

/// Those in front of the camera.
std::vector<CropHandle> crop_handles(const Scene& scene, const Projection& view);

std::optional<CropHandle> crop_handle_at(const Scene& scene, const Projection& view, QPointF pixel);

/// The box with that face moved along its axis, as near to the pixel as it can get. Empty if
/// the box has gone.
std::optional<Box3> dragged_crop_box(const Scene& scene, const Projection& view,
                                     const CropHandle& handle, QPointF pixel);

}  // namespace certalign::widgets
