#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "widgets/scene/camera_moves.hpp"

namespace certalign::widgets {

/// An order of 0 .. count - 1 of which every beginning is spread evenly. It needs no memory.
class EvenOrder {
 public:
  EvenOrder() = default;
  explicit EvenOrder(std::size_t count);
  std::size_t operator[](std::size_t place) const { return place * stride_ % count_; }

 private:
  std::size_t count_ = 1;
  std::size_t stride_ = 1;
};

/// A small sample that stands for a set of points when the view is laid out.
struct Outline {
  std::vector<Vector3> points;
  Vector3 centre = Vector3::Zero();
  double radius = 0.0;
};

/// Leaves out what lies beyond `reach` times the median distance from the middle: stray returns
/// and a lidar's far field would shrink the rest to a speck.
Outline outline_of(std::span<const Vector3> points, double reach);

/// The viewpoint, turned by at most 45° so that it faces the walls among the points squarely.
Viewpoint squared_to_walls(Viewpoint viewpoint, std::span<const Vector3> points);

/// Files do not say which way is up, so this goes by the conventions of three kinds of scanner.
/// `normals` are those of an even sample, with any sign.
Viewpoint guess_viewpoint(const Outline& outline, std::span<const Vector3> normals);

/// With its directions along the coordinate axes, as a model's drawings have them.
Viewpoint on_nearest_axes(Viewpoint viewpoint);

}  // namespace certalign::widgets
