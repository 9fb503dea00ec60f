#include "engine/synthetic/scene.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "engine/geometry/random.hpp"

namespace certalign::synthetic {
namespace {

/// The stretch of a ray that lies inside every limit applied so far.
struct RaySpan {
  Vector3 from;
  Vector3 along;
  double enter = 0.0;
  double leave = std::numeric_limits<double>::infinity();
  Vector3 normal = Vector3::Zero();

  void keep_between_faces(int axis) {
    const double side = std::copysign(1.0, along[axis]);
    const double near = (-side - from[axis]) / along[axis];
    if (near > enter) {
      enter = near;
      normal = -side * Vector3::Unit(axis);
    }
    leave = std::min(leave, (side - from[axis]) / along[axis]);
  }

  /// `round` has 1 for the axes that curve.
  void keep_inside_round(const Vector3& round) {
    const Vector3 start = from.cwiseProduct(round);
    const Vector3 step = along.cwiseProduct(round);
    if (step.squaredNorm() == 0.0) {
      leave = start.squaredNorm() < 1.0 ? leave : 0.0;
      return;
    }
    const double middle = -start.dot(step) / step.squaredNorm();
    const double squared = (1.0 - (start + middle * step).squaredNorm()) / step.squaredNorm();
    if (!(squared > 0.0)) {
      leave = 0.0;
      return;
    }
    const double half = std::sqrt(squared);
    if (middle - half > enter) {
      enter = middle - half;
      normal = start + enter * step;
    }
    leave = std::min(leave, middle + half);
  }
};

}  // namespace

std::optional<Hit> cast_ray(const Shape& shape, const Vector3& from, const Vector3& direction) {
  const Matrix3 to_shape = shape.rotation.transpose();
  RaySpan span{
      .from = Vector3(to_shape * Vector3(from - shape.centre)).cwiseQuotient(shape.half_sides),
      .along = Vector3(to_shape * direction).cwiseQuotient(shape.half_sides)};
  if (shape.solid == Solid::box) {
    span.keep_between_faces(0);
    span.keep_between_faces(1);
  } else {
    span.keep_inside_round({1.0, 1.0, shape.solid == Solid::ball ? 1.0 : 0.0});
  }
  if (shape.solid != Solid::ball) {
    span.keep_between_faces(2);
  }
  if (span.enter <= 0.0 || span.enter >= span.leave) {
    return std::nullopt;
  }
  const Vector3 normal = span.normal.cwiseQuotient(shape.half_sides).normalized();
  return Hit{.distance = span.enter, .normal = shape.rotation * normal};
}

void Scenery::place(const Vector3& origin, double heading_degrees) {
  frame_ = {.rotation = rotation_from_vector({0.0, 0.0, to_radians(heading_degrees)}),
            .translation = origin};
}

void Scenery::box(const Vector3& base, const Vector3& sides, Colour colour, double lean_degrees) {
  const Matrix3 lean = rotation_from_vector({to_radians(lean_degrees), 0.0, 0.0});
  add({Solid::box, 0.5 * sides, lean, base + 0.5 * sides.z() * lean.col(2), colour});
}

void Scenery::column(const Vector3& base, double radius, double height, Colour colour) {
  rod(base, base + height * Vector3::UnitZ(), radius, colour);
}

void Scenery::ball(const Vector3& centre, const Vector3& radii, Colour colour) {
  add({Solid::ball, radii, Matrix3::Identity(), centre, colour});
}

void Scenery::rod(const Vector3& from, const Vector3& to, double radius, Colour colour) {
  add({Solid::cylinder, Vector3(radius, radius, 0.5 * (to - from).norm()), basis_about(to - from),
       0.5 * (from + to), colour});
}

void Scenery::add(Shape shape) {
  shape.rotation = frame_.rotation * shape.rotation;
  shape.centre = frame_(shape.centre);
  shapes_.push_back(shape);
}

namespace {

/// The shapes whose bounding spheres touch the upright half-plane that one column of rays fans
/// over.
std::vector<const Shape*> shapes_ahead(const Scenery& scene, const Vector3& from,
                                       const Vector3& ahead) {
  const Vector3 across = ahead.cross(Vector3::UnitZ());
  std::vector<const Shape*> shapes;
  for (const Shape& shape : scene.shapes()) {
    const Vector3 offset = shape.centre - from;
    const double radius = shape.half_sides.norm();
    if (std::abs(offset.dot(across)) < radius && offset.dot(ahead) > -radius) {
      shapes.push_back(&shape);
    }
  }
  return shapes;
}

Colour shaded(Colour colour, const Vector3& normal) {
  const double light = 0.72 + 0.28 * normal.dot(Vector3(0.36, -0.48, 0.8));
  for (std::uint8_t& channel : colour) {
    channel = static_cast<std::uint8_t>(channel * light);
  }
  return colour;
}

}  // namespace

Pose Scanner::scene_from_scan() const {
  return {.rotation = rotation_from_vector({0.0, 0.0, to_radians(heading)}),
          .translation = position};
}

Cloud scan_scene(const Scenery& scene, const Scanner& scanner) {
  // A beam that grazes a surface does not come back.
  constexpr double least_incidence = 0.04;
  const Pose scan_from_scene = scanner.scene_from_scan().inverse();
  Random random(scanner.seed);
  Cloud cloud;
  for (int column = 0; column < scanner.columns; ++column) {
    const double heading =
        to_radians(scanner.heading + scanner.sweep * ((column + 0.5) / scanner.columns - 0.5));
    const Vector3 ahead(std::cos(heading), std::sin(heading), 0.0);
    const std::vector<const Shape*> shapes = shapes_ahead(scene, scanner.position, ahead);
    for (int row = 0; row < scanner.rows; ++row) {
      const double elevation = to_radians(
          std::lerp(scanner.lowest, scanner.highest, (row + random.uniform()) / scanner.rows));
      const Vector3 direction =
          std::cos(elevation) * ahead + std::sin(elevation) * Vector3::UnitZ();
      Hit nearest{.distance = scanner.range, .normal = Vector3::Zero()};
      Colour colour{};
      for (const Shape* shape : shapes) {
        const std::optional<Hit> hit = cast_ray(*shape, scanner.position, direction);
        if (hit && hit->distance < nearest.distance) {
          nearest = *hit;
          colour = shape->colour;
        }
      }
      const double incidence = -nearest.normal.dot(direction);
      if (incidence > least_incidence) {
        const double distance = nearest.distance + scanner.noise * random.normal();
        cloud.points.push_back(scan_from_scene(scanner.position + distance * direction));
        cloud.colours.push_back(shaded(colour, nearest.normal));
        cloud.intensities.push_back(static_cast<float>(incidence * colour[1] / 255.0));
      }
    }
  }
  return cloud;
}

}  // namespace certalign::synthetic
