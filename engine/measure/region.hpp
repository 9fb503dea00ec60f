#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::measure {

/// A section through the aligned clouds, in the target's frame.
struct Slab {
  Vector3 centre = Vector3::Zero();
  Vector3 normal = Vector3::UnitZ();
  double thickness = 1.0;

  bool contains(const Vector3& point) const {
    return std::abs(normal.dot(point - centre)) <= 0.5 * thickness;
  }
  bool operator==(const Slab&) const = default;
};

/// What lies behind an outline that was drawn on a view of a cloud.
struct Region {
  Pose eye_from_cloud;  ///< The eye looks down its negative z.
  std::vector<std::array<double, 2>>
      outline;               ///< In the eye's x and y; in perspective, at a depth of one.
  std::optional<Slab> slab;  ///< Limits its depth. In the eye's frame.
  bool is_perspective = true;
  bool is_inverted = false;    ///< Of the whole, with the others.
  std::vector<Region> others;  ///< They add to it.

  bool contains(const Vector3& point) const;
  bool operator==(const Region& other) const;
};

}  // namespace certalign::measure
