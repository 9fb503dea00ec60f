#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::synthetic {

enum class Solid : std::uint8_t { box, cylinder, ball };

/// A solid that fills the cube from -1 to 1, stretched and then placed. A cylinder stands along z.
struct Shape {
  Solid solid = Solid::box;
  Vector3 half_sides = Vector3::Ones();
  Matrix3 rotation = Matrix3::Identity();
  Vector3 centre = Vector3::Zero();
  Colour colour{};
};

struct Hit {
  double distance = 0.0;
  Vector3 normal;
};

/// Where a ray from outside first meets the shape. `direction` has unit length.
std::optional<Hit> cast_ray(const Shape& shape, const Vector3& from, const Vector3& direction);

/// Shapes for the simulated scanner, with z up. Each is added in the frame last set by `place`.
class Scenery {
 public:
  void place(const Vector3& origin, double heading_degrees = 0.0);

  /// These stand on `base`, the middle of their underside.
  void box(const Vector3& base, const Vector3& sides, Colour colour, double lean_degrees = 0.0);
  void column(const Vector3& base, double radius, double height, Colour colour);

  void ball(const Vector3& centre, const Vector3& radii, Colour colour);
  void rod(const Vector3& from, const Vector3& to, double radius, Colour colour);

  const std::vector<Shape>& shapes() const { return shapes_; }

 private:
  void add(Shape shape);

  Pose frame_;
  std::vector<Shape> shapes_;
};

/// A range scanner that sweeps evenly in heading and in elevation. Angles are in degrees.
struct Scanner {
  Vector3 position = Vector3::Zero();
  double heading = 0.0;  ///< Of the middle of the sweep, from x toward y.
  double sweep = 360.0;
  double lowest = -45.0;
  double highest = 20.0;
  int columns = 400;
  int rows = 200;
  double range = 100.0;
  double noise = 0.0;  ///< The standard deviation of a range.
  std::uint64_t seed = 1;

  /// From the scan's coordinates, which have the scanner at the origin and facing x.
  Pose scene_from_scan() const;
};

/// What the scanner sees, shadows included, with shaded colours and intensities.
Cloud scan_scene(const Scenery& scene, const Scanner& scanner);

}  // namespace certalign::synthetic
