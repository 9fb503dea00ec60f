#include "engine/surface/surface.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "engine/geometry/cloud.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/neighbourhoods.hpp"

namespace certalign::surface {
namespace {

std::vector<Vector3> places_with_normals(std::span<const OrientedPoint> points) {
  std::vector<Vector3> places;
  for (const OrientedPoint& point : points) {
    if (has_normal(point)) {
      places.push_back(point.point);
    }
  }
  return places;
}

}  // namespace

std::vector<OrientedPoint> oriented_points(const DownsampledCloud& cloud, float normal_radius,
                                           const RunControl& control) {
  // The normal of a lone scan line follows the scanner, not the scene. Such normals agree whenever
  // the two scanners coincide, and would vouch for that pose in a bare corridor.
  const NormalSupport support{.radius = normal_radius, .fewest_points = 6.0F, .least_width = 0.4};
  std::vector<OrientedPoint> oriented(cloud.size());
  for_each_neighbourhood(
      cloud.local, normal_radius, control,
      [&](std::uint32_t point, std::span<const std::uint32_t> neighbours) {
        const OffsetSums sums = sums_about(cloud.local.data(), point, neighbours, normal_radius);
        const Float3 normal = normal_from(sums, support);
        oriented[point] = {cloud.points[point], Vector3(normal[0], normal[1], normal[2]),
                           Eigen::Vector3f(sums.sum.data()) / sums.count};
      });
  return oriented;
}

Surface::Surface(std::span<const OrientedPoint> points, double voxel, const RunControl& control)
    : Surface(points, places_with_normals(points), voxel, control) {}

Surface::Surface(std::span<const OrientedPoint> points, std::span<const Vector3> places,
                 double voxel, const RunControl& control)
    : voxel_(voxel), box_(bounding_box(places)), tree_(places, control) {
  std::ranges::copy_if(points, std::back_inserter(points_), has_normal);
}

Meeting Surface::meet(const OrientedPoint& point, const Pose& pose, double reach) const {
  const Vector3 moved = pose(point.point);
  const std::optional<std::uint32_t> index = tree_.nearest(moved, reach * voxel_);
  if (!index) {
    return {.point = moved};
  }
  const OrientedPoint& nearest = points_[*index];
  const Vector3 offset = (moved - nearest.point) / voxel_;
  const double height = offset.dot(nearest.normal);
  const double cosine = has_normal(point) ? nearest.normal.dot(pose.rotation * point.normal) : 1.0;
  return {.found = true,
          .point = moved,
          .normal = nearest.normal,
          .height = height,
          .aside = std::sqrt(std::max(0.0, offset.squaredNorm() - height * height)),
          .cosine = std::abs(cosine),
          .is_opposed = cosine < 0.0,
          .nearest = &nearest};
}

std::vector<Meeting> Surface::meet(std::span<const OrientedPoint> points, const Pose& pose,
                                   double reach, const RunControl& control) const {
  std::vector<Meeting> meetings(points.size());
  for_each_block(points.size(), 256, control.silent(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      meetings[at] = meet(points[at], pose, reach);
    }
  });
  return meetings;
}

}  // namespace certalign::surface
