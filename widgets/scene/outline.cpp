#include "widgets/scene/outline.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/statistics.hpp"

namespace certalign::widgets {
namespace {

template <typename Test>
double share_where(std::span<const Vector3> vectors, Test test) {
  return static_cast<double>(std::ranges::count_if(vectors, test)) /
         static_cast<double>(std::max<std::size_t>(vectors.size(), 1));
}

/// A depth camera's points fill a cone about +z whose tip is the origin.
bool fills_a_camera_cone(const Outline& outline) {
  const auto in_cone = [](const Vector3& point) {
    return point.z() > 0.0 && std::abs(point.x()) < 1.6 * point.z() &&
           std::abs(point.y()) < 1.2 * point.z();
  };
  return outline.centre.norm() < 8.0 * outline.radius &&
         share_where(outline.points, in_cone) > 0.97;
}

/// A lidar's points crowd around the origin, and spread further out than up.
bool surrounds_a_lidar(const Outline& outline, const Vector3& sizes) {
  const auto is_near = [&outline](const Vector3& point) {
    return std::hypot(point.x(), point.y()) < 0.3 * outline.radius;
  };
  return sizes.z() < std::min(sizes.x(), sizes.y()) && share_where(outline.points, is_near) > 0.45;
}

}  // namespace

EvenOrder::EvenOrder(std::size_t count)
    : count_(std::max<std::size_t>(count, 1)),
      stride_(static_cast<std::size_t>(0.6180339887498949 * static_cast<double>(count_))) {
  while (std::gcd(stride_, count_) != 1) {
    ++stride_;
  }
}

Outline outline_of(std::span<const Vector3> points, double reach) {
  Outline outline;
  const EvenOrder order(points.size());
  std::vector<double> values(std::min<std::size_t>(points.size(), 1500));
  for (std::size_t i = 0; i < values.size(); ++i) {
    outline.points.push_back(points[order[i]]);
  }
  Vector3 middle;
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(outline.points, values.begin(),
                           [axis](const Vector3& point) { return point[axis]; });
    middle[axis] = quantile(values, 0.5);
  }
  const auto distance = [&middle](const Vector3& point) { return (point - middle).norm(); };
  std::ranges::transform(outline.points, values.begin(), distance);
  const double limit = std::max(reach * quantile(values, 0.5), quantile(values, 0.9));
  std::erase_if(outline.points, [&](const Vector3& point) { return distance(point) > limit; });
  if (!outline.points.empty()) {
    const Box3 box = bounding_box(outline.points);
    outline.centre = box.center();
    outline.radius = 0.5 * box.sizes().norm();
  }
  return outline;
}

Viewpoint squared_to_walls(Viewpoint viewpoint, std::span<const Vector3> points) {
  const Extent extent = extent_of(points);
  // Seen along a wall, its points crowd into one strip.
  const auto crowding = [&](const Vector3& direction) {
    std::array<double, 400> strips{};
    for (const Vector3& point : points) {
      const double place = 200.0 + 50.0 * direction.dot(point - extent.centre) / extent.radius;
      if (place >= 0.0 && place < 400.0) {
        ++strips.at(static_cast<std::size_t>(place));
      }
    }
    return std::inner_product(strips.begin(), strips.end(), strips.begin(), 0.0);
  };
  const Vector3 first = viewpoint.front;
  double most = 0.0;
  for (int step = -180; step < 180; ++step) {
    const Vector3 front = rotation_from_vector(to_radians(0.25 * step) * viewpoint.up) * first;
    if (const double both = crowding(front) + crowding(viewpoint.up.cross(front)); both > most) {
      most = both;
      viewpoint.front = front;
    }
  }
  return viewpoint;
}

Viewpoint guess_viewpoint(const Outline& outline, std::span<const Vector3> normals) {
  if (fills_a_camera_cone(outline)) {
    return {.up = -Vector3::UnitY(), .front = -Vector3::UnitZ(), .tilt_degrees = 8.0};
  }
  const auto facing = [normals](int axis, double degrees) {
    const double least = std::cos(to_radians(degrees));
    return share_where(normals, [=](const Vector3& n) { return std::abs(n[axis]) > least; });
  };
  const Vector3 sizes = bounding_box(outline.points).sizes();
  if (sizes.z() < 0.3 * std::min(sizes.x(), sizes.y()) || surrounds_a_lidar(outline, sizes)) {
    return {.tilt_degrees = 45.0};
  }
  // With no level floor, an object that mostly faces z is a range image, and those have y up.
  const bool has_floor = facing(2, 5.0) > 0.08;
  const bool is_range_image = facing(2, 45.0) > 0.45;
  const bool stands_on_y = facing(1, 5.0) > 0.15 && sizes.y() < 0.6 * sizes.z();
  if (stands_on_y || (!has_floor && is_range_image)) {
    return {.up = Vector3::UnitY(),
            .front = Vector3::UnitZ(),
            .tilt_degrees = stands_on_y ? 35.0 : 10.0};
  }
  // A scan is open toward its scanner, which is at the origin unless the scan has been moved.
  const Vector3 to_origin(-outline.centre.x(), -outline.centre.y(), 0.0);
  if (to_origin.norm() > 0.2 * outline.radius && to_origin.norm() < 8.0 * outline.radius) {
    return {.front = to_origin.normalized(), .tilt_degrees = has_floor ? 35.0 : 18.0};
  }
  return {.turn_degrees = 20.0, .tilt_degrees = has_floor ? 50.0 : 22.0};
}

Viewpoint on_nearest_axes(Viewpoint viewpoint) {
  const auto nearest_axis = [](const Vector3& direction) {
    int axis = 0;
    direction.cwiseAbs().maxCoeff(&axis);
    return Vector3(std::copysign(1.0, direction[axis]) * Vector3::Unit(axis));
  };
  viewpoint.up = nearest_axis(viewpoint.up);
  viewpoint.front =
      nearest_axis(viewpoint.front - viewpoint.front.dot(viewpoint.up) * viewpoint.up);
  return viewpoint;
}

}  // namespace certalign::widgets
