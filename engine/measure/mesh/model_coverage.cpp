#include "engine/measure/mesh/model_coverage.hpp"

#include <algorithm>
#include <array>

#include "engine/geometry/statistics.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::measure {

std::optional<double> share_of_model_covered(const Comparison& comparison, const Pose& pose,
                                             const RunControl& control) {
  const SurfaceDistance& surface_distance = comparison.surface_distance();
  if (surface_distance.faces() == nullptr) {
    return std::nullopt;
  }
  std::vector<Vector3> feet;
  std::vector<Vector3> normals;
  const std::vector<Vector3> points = sample_of(comparison.scans().source.sorted->points, 40'000);
  std::vector<Distance> distances(points.size());
  for_each_block(points.size(), 512, control.silent(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      distances[at] = surface_distance.distance_of(points[at], pose);
    }
  });
  for (std::size_t at = 0; at < points.size(); ++at) {
    if (const Distance& distance = distances[at]; distance.coverage == Coverage::measured) {
      feet.emplace_back(pose(points[at]) - distance.value * distance.normal);
      normals.push_back(distance.normal);
    }
  }
  std::array<std::uint32_t, 8> near{};
  if (feet.size() < near.size()) {
    return 0.0;
  }
  const surface::PointTree tree(feet, control);
  std::vector<double> gaps;
  for (const Vector3& foot : sample_of(feet, 1000)) {
    tree.nearest_few(foot, near);
    gaps.push_back((feet[near.back()] - foot).norm());
  }
  // Inside a scanned area, hardly any place is farther from a point than its seventh neighbour is.
  const double reach = quantile(gaps, 0.5);
  const std::vector<Vector3> places = sample_of(comparison.scans().target.sorted->points, 10'000);
  const auto covered = std::ranges::count_if(places, [&](const Vector3& place) {
    const std::optional<FacePoint> face = surface_distance.faces()->nearest(place, reach);
    tree.nearest_few(place, near);
    // One face of a thin wall does not cover the other.
    return face && std::ranges::any_of(near, [&](std::uint32_t at) {
             return (feet[at] - place).norm() < reach && normals[at].dot(face->normal) > 0.5;
           });
  });
  return static_cast<double>(covered) / static_cast<double>(places.size());
}

}  // namespace certalign::measure
