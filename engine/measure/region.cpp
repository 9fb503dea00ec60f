#include "engine/measure/region.hpp"

#include <algorithm>

namespace certalign::measure {

bool Region::operator==(const Region& other) const = default;

bool Region::contains(const Vector3& point) const {
  if (std::ranges::any_of(others, [&](const Region& other) { return other.contains(point); })) {
    return !is_inverted;
  }
  Vector3 eye = eye_from_cloud(point);
  if ((is_perspective && eye.z() >= 0.0) || (slab && !slab->contains(eye))) {
    return is_inverted;
  }
  eye /= is_perspective ? -eye.z() : 1.0;
  // A ray from an inner point crosses the outline an odd number of times.
  bool is_inside = false;
  for (std::size_t at = 0, before = outline.size() - 1; at < outline.size(); before = at++) {
    const auto& [x, y] = outline[at];
    const auto& [x_before, y_before] = outline[before];
    if ((y > eye.y()) != (y_before > eye.y()) &&
        eye.x() < x + (eye.y() - y) * (x_before - x) / (y_before - y)) {
      is_inside = !is_inside;
    }
  }
  return is_inside != is_inverted;
}

}  // namespace certalign::measure
