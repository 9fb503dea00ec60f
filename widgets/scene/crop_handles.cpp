#include "widgets/scene/crop_handles.hpp"

#include <algorithm>

namespace certalign::widgets {
namespace {

Vector3 face_centre(const Box3& box, int axis, bool upper) {
  Vector3 centre = box.center();
  centre[axis] = upper ? box.max()[axis] : box.min()[axis];
  return centre;
}

void for_each_crop_face(const Scene& scene, const auto& visit) {
  for (const auto& [role, box, placement] : boxes_in(scene)) {
    for (int face = 0; face < 6; ++face) {
      const CropHandle handle{.role = role, .axis = face / 2, .upper = face % 2 == 1};
      visit(handle, placement(face_centre(box, handle.axis, handle.upper)));
    }
  }
}

}  // namespace

std::vector<PlacedBox> boxes_in(const Scene& scene) {
  std::vector<PlacedBox> boxes;
  for (const CloudRole role : cloud_roles) {
    if (const std::optional<Box3>& box = scene.side(role).crop) {
      boxes.push_back({role, *box, scene.placement(role)});
    }
  }
  if (const std::optional<ClippingBox>& clipping = scene.clipping_box) {
    boxes.push_back({{}, Box3(clipping->low, clipping->high), {.rotation = clipping->axes}});
  }
  return boxes;
}

std::vector<Vector3> crop_handle_places(const Scene& scene) {
  std::vector<Vector3> places;
  for_each_crop_face(scene,
                     [&](const CropHandle&, const Vector3& place) { places.push_back(place); });
  return places;
}

std::vector<CropHandle> crop_handles(const Scene& scene, const Projection& view) {
  std::vector<CropHandle> handles;
  for_each_crop_face(scene, [&](CropHandle handle, const Vector3& place) {
    if (const auto pixel = view.pixel_of(place)) {
      handle.pixel = *pixel;
      handles.push_back(handle);
    }
  });
  return handles;
}

std::optional<CropHandle> crop_handle_at(const Scene& scene, const Projection& view,
                                         QPointF pixel) {
  std::optional<CropHandle> nearest;
  double least = 14.0;
  for (const CropHandle& handle : crop_handles(scene, view)) {
    if (const double miss = (handle.pixel - pixel).manhattanLength(); miss < least) {
      least = miss;
      nearest = handle;
    }
  }
  return nearest;
}

std::optional<Box3> dragged_crop_box(const Scene& scene, const Projection& view,
                                     const CropHandle& handle, QPointF pixel) {
  const std::vector<PlacedBox> boxes = boxes_in(scene);
  const auto held = std::ranges::find(boxes, handle.role, &PlacedBox::role);
  if (held == boxes.end()) {
    return std::nullopt;
  }
  auto [role, box, placement] = *held;
  const double shift = view.shift_along(placement(face_centre(box, handle.axis, handle.upper)),
                                        placement.rotation.col(handle.axis), pixel) /
                       placement.scale;
  const double thinnest = 1e-3 * box.sizes().maxCoeff();
  double& low = box.min()[handle.axis];
  double& high = box.max()[handle.axis];
  if (handle.upper) {
    high = std::max(high + shift, low + thinnest);
  } else {
    low = std::min(low + shift, high - thinnest);
  }
  return box;
}

}  // namespace certalign::widgets
