#include "engine/surface/scans/outlines.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/geometry/subsets.hpp"
#include "engine/surface/neighbourhoods.hpp"

namespace certalign::surface {
namespace {

Matrix3 scatter_of(std::span<const Vector3> points) {
  const Vector3 middle = centroid(points);
  Matrix3 scatter = Matrix3::Zero();
  for (const Vector3& point : points) {
    scatter += (point - middle) * (point - middle).transpose();
  }
  return scatter / static_cast<double>(points.size());
}

}  // namespace

std::optional<ScanPlane> plane_of_outline(const DownsampledCloud& cloud) {
  if (cloud.size() < 10) {
    return std::nullopt;
  }
  const PrincipalAxes axes = principal_axes(scatter_of(cloud.points));
  const double area = cloud.grid.voxel * cloud.grid.voxel;
  if (axes.values[0] > 0.04 * area || axes.values[1] < 4.0 * area) {
    return std::nullopt;
  }
  // Within four voxels a curve has some ten points, and a filled plane fifty.
  std::vector<double> counts(cloud.size());
  for_each_neighbourhood(cloud.local, 4.0F, {},
                         [&](std::uint32_t point, std::span<const std::uint32_t> neighbours) {
                           counts[point] = static_cast<double>(neighbours.size());
                         });
  if (quantile(counts, 0.5) > 22.0) {
    return std::nullopt;
  }
  const Vector3 normal = axes.axes.col(0);
  int largest = 0;
  normal.cwiseAbs().maxCoeff(&largest);
  return ScanPlane{centroid(cloud.points), std::copysign(1.0, normal[largest]) * normal};
}

std::vector<OrientedPoint> outline_points(const DownsampledCloud& cloud, const ScanPlane& plane,
                                          const RunControl& control) {
  std::vector<OrientedPoint> oriented(cloud.size());
  for_each_neighbourhood(
      cloud.local, 4.5F, control,
      [&](std::uint32_t point, std::span<const std::uint32_t> neighbours) {
        const PrincipalAxes axes = principal_axes(scatter_of(entries_at(cloud.points, neighbours)));
        const bool is_curve = neighbours.size() >= 3 && axes.values[1] < 0.2 * axes.values[2];
        oriented[point] = {cloud.points[point],
                           is_curve ? plane.normal.cross(axes.axes.col(2)).normalized()
                                    : Vector3(Vector3::Zero())};
      });
  return oriented;
}

}  // namespace certalign::surface
