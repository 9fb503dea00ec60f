#include "engine/surface/scans/outlines.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/surface/neighbourhoods.hpp"
#include "engine/surface/point_tree.hpp"

namespace certalign::surface {
namespace {

/// An edge must span this share of the range of the cloud's shades.
constexpr double least_contrast = 0.25;

/// The mean brightness about each downsampled point, or NaN.
std::vector<double> shades_of(const Cloud& cloud, const DownsampledCloud& downsampled,
                              const RunControl& control) {
  const PointTree tree(downsampled.points, control);
  std::vector<double> sums(downsampled.size());
  std::vector<double> counts(downsampled.size());
  for (const std::uint32_t index : sample_indices(cloud.size(), 100'000)) {
    const double shade = cloud.colours.empty() ? double{cloud.intensities[index]}
                                               : std::accumulate(cloud.colours[index].begin(),
                                                                 cloud.colours[index].end(), 0.0);
    const auto nearest = tree.nearest(cloud.points[index], 2.0 * downsampled.grid.voxel);
    if (nearest && std::isfinite(shade)) {
      sums[*nearest] += shade;
      counts[*nearest] += 1.0;
    }
  }
  std::ranges::transform(sums, counts, sums.begin(), std::divides());
  return sums;
}

double range_of(std::vector<double> shades) {
  std::erase_if(shades, [](double shade) { return std::isnan(shade); });
  return quantile(shades, 0.98) - quantile(shades, 0.02);
}

/// The place nearby where the shade passes halfway, and the direction in which it changes.
std::optional<OrientedPoint> edge_at(std::uint32_t centre,
                                     std::span<const std::uint32_t> neighbours,
                                     std::span<const OrientedPoint> surface,
                                     const std::vector<double>& shades, double least_step) {
  const Vector3& point = surface[centre].point;
  const Vector3& normal = surface[centre].normal;
  double lowest = shades[centre];
  double highest = lowest;
  Vector3 slope = Vector3::Zero();
  double spread = 0.0;
  for (const std::uint32_t other : neighbours) {
    if (!std::isnan(shades[other])) {
      Vector3 offset = surface[other].point - point;
      offset -= offset.dot(normal) * normal;
      slope += (shades[other] - shades[centre]) * offset;
      spread += 0.5 * offset.squaredNorm();
      lowest = std::min(lowest, shades[other]);
      highest = std::max(highest, shades[other]);
    }
  }
  const double radius = std::sqrt(2.0 * spread / static_cast<double>(neighbours.size()));
  const double steepness = slope.norm() / spread;
  // A speck has contrast but no direction.
  const bool is_edge =
      highest - lowest > least_step && steepness * radius > 0.25 * (highest - lowest);
  if (!is_edge) {
    return std::nullopt;
  }
  const double shift = (0.5 * (lowest + highest) - shades[centre]) / steepness;
  return OrientedPoint{point + 0.6 * std::clamp(shift, -radius, radius) * slope.normalized(),
                       slope.normalized()};
}

}  // namespace

std::optional<MarkedSurface> with_colour_edges(const Cloud& cloud,
                                               const DownsampledCloud& downsampled,
                                               std::span<const OrientedPoint> surface,
                                               const RunControl& control) {
  if (cloud.colours.empty() && cloud.intensities.empty()) {
    return std::nullopt;
  }
  const std::vector<double> shades = shades_of(cloud, downsampled, control);
  const double least_step = least_contrast * range_of(shades);
  std::vector<std::optional<OrientedPoint>> edges(surface.size());
  for_each_neighbourhood(downsampled.local, 1.7F, control,
                         [&](std::uint32_t point, std::span<const std::uint32_t> neighbours) {
                           if (has_normal(surface[point]) && neighbours.size() >= 6) {
                             edges[point] = edge_at(point, neighbours, surface, shades, least_step);
                           }
                         });
  MarkedSurface marked;
  for (std::size_t point = 0; point < surface.size(); ++point) {
    marked.points.push_back(edges[point].value_or(surface[point]));
    if (edges[point]) {
      marked.edges.push_back(*edges[point]);
    }
  }
  return least_step > 0.0 && marked.edges.size() >= 50 ? std::optional(std::move(marked))
                                                       : std::nullopt;
}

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
