#include "engine/surface/scans/large_planes.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace certalign::surface {
namespace {

constexpr std::size_t plane_sample_size = 800;
constexpr std::size_t plane_trials = 16;
constexpr double least_plane_share = 0.04;

struct Plane {
  Vector3 point;
  Vector3 normal;

  bool holds(const OrientedPoint& other, double voxel) const {
    return std::abs(normal.dot(other.point - point)) < voxel &&
           std::abs(normal.dot(other.normal)) > 0.9;
  }
};

/// The mean of the points that the plane holds, and of their normals.
Plane refitted(const Plane& plane, std::span<const OrientedPoint> points, double voxel) {
  Vector3 offsets = Vector3::Zero();
  Vector3 normals = plane.normal;
  double count = 1.0;
  for (const OrientedPoint& point : points) {
    if (plane.holds(point, voxel)) {
      offsets += point.point - plane.point;
      normals += std::copysign(1.0, plane.normal.dot(point.normal)) * point.normal;
      count += 1.0;
    }
  }
  return {plane.point + offsets / count, normals.normalized()};
}

}  // namespace

void mark_large_planes(std::span<OrientedPoint> points, double voxel) {
  const auto sample = points.first(std::min(points.size(), plane_sample_size));
  std::vector<OrientedPoint> left(sample.begin(), sample.end());
  const double least = std::max(least_plane_share * static_cast<double>(left.size()), 10.0);
  std::erase_if(left, [](const OrientedPoint& point) { return !has_normal(point); });
  while (static_cast<double>(left.size()) >= least) {
    Plane best;
    std::ptrdiff_t most = -1;
    for (const OrientedPoint& seed : std::span(left).first(std::min(left.size(), plane_trials))) {
      const Plane plane = refitted({seed.point, seed.normal}, left, voxel);
      const std::ptrdiff_t held = std::ranges::count_if(
          left, [&](const OrientedPoint& point) { return plane.holds(point, voxel); });
      best = held > most ? plane : best;
      most = std::max(most, held);
    }
    best = refitted(best, left, voxel);
    const std::size_t held =
        std::erase_if(left, [&](const OrientedPoint& point) { return best.holds(point, voxel); });
    if (static_cast<double>(held) < least) {
      return;
    }
    // Where two planes meet, the normals lie between theirs.
    for (OrientedPoint& point : points) {
      point.is_on_plane =
          point.is_on_plane || (std::abs(best.normal.dot(point.point - best.point)) < voxel &&
                                std::abs(best.normal.dot(point.normal)) > 0.6);
    }
  }
}

}  // namespace certalign::surface
