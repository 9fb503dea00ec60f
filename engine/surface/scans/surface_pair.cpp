#include "engine/surface/scans/surface_pair.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <vector>

#include "engine/geometry/random.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/scans/outlines.hpp"
#include "engine/surface/surface.hpp"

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

/// Sets `is_on_plane` for the points of each plane that holds a twenty-fifth of the scan or more.
/// Any corner of a room fits any other, and only what stands off these planes tells them apart.
/// The points must be in random order.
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

constexpr float surface_normal_radius = 2.5F;

std::vector<OrientedPoint> shuffled(std::vector<OrientedPoint> points) {
  Random random(1);
  for (std::size_t left = points.size(); left > 1; --left) {
    std::swap(points[left - 1], points[random.index(left)]);
  }
  return points;
}

ScanSurface scan_surface(const PreparedScan& scan, std::vector<OrientedPoint> points,
                         const std::optional<ScanPlane>& plane, const RunControl& control) {
  points = shuffled(std::move(points));
  std::optional<SightLines> sight = SightLines::of(*scan.sorted, points, scan.voxel());
  if (sight) {
    // No scanner sees a surface edge on. Such a plane is the sweep of one beam about a corner, and
    // moves with the scanner.
    for (OrientedPoint& point : points) {
      const double facing = point.normal.dot((sight->viewpoint() - point.point).normalized());
      point.normal *= std::abs(facing) < 0.04 ? 0.0 : std::copysign(1.0, facing);
    }
  }
  mark_large_planes(points, scan.voxel());
  Surface surface(points, scan.voxel(), control);
  return {.points = std::move(points),
          .surface = std::move(surface),
          .extent = extent_of(scan.downsampled.points),
          .sight = std::move(sight),
          .plane = plane};
}

/// Null if `make` gives nothing for either scan.
template <typename Make>
std::shared_ptr<const SurfacePair> for_both(const ScanPair& scans, const RunControl& control,
                                            Make make) {
  std::array<std::optional<ScanSurface>, 2> sides;
  for_each_block(2, 1, control, [&](std::size_t side, std::size_t /*end*/) {
    if (std::optional<ScanSurface> made = make(side == 0 ? scans.source : scans.target, side)) {
      sides[side].emplace(std::move(*made));
    }
  });
  if (!sides[0] || !sides[1]) {
    return nullptr;
  }
  struct Owner {
    ScanSurface source;
    ScanSurface target;
    SurfacePair pair{source, target};

    explicit Owner(std::array<std::optional<ScanSurface>, 2>& made)
        : source(std::move(*made[0])), target(std::move(*made[1])) {}
  };
  const auto owner = std::make_shared<const Owner>(sides);
  return {owner, &owner->pair};
}

}  // namespace

double SurfacePair::distance_between(const Pose& first, const Pose& second) const {
  const Pose one = turned(first);
  const Pose other = turned(second);
  const std::span<const OrientedPoint> sample = smaller().sample(32);
  double sum = 0.0;
  for (const OrientedPoint& probe : sample) {
    sum += (one(probe.point) - other(probe.point)).squaredNorm();
  }
  return std::sqrt(sum / static_cast<double>(sample.size())) / larger().voxel();
}

double SurfacePair::same_pose_distance() const {
  return std::min(3.0, 0.3 * smaller().extent.radius / smaller().voxel());
}

ScanSurface surface_of(const PreparedScan& scan, const std::optional<ScanPlane>& plane,
                       const RunControl& control) {
  return scan_surface(scan,
                      plane ? outline_points(scan.downsampled, *plane, control)
                            : oriented_points(scan.downsampled, surface_normal_radius, control),
                      plane, control);
}

std::shared_ptr<const SurfacePair> surfaces_of(const ScanPair& scans, const RunControl& control) {
  const RunControl quiet = control.silent();
  std::array planes{plane_of_outline(scans.source.downsampled),
                    plane_of_outline(scans.target.downsampled)};
  if (!planes[0] || !planes[1]) {
    planes = {};
  }
  return for_both(scans, quiet, [&](const PreparedScan& scan, std::size_t side) {
    return std::optional(surface_of(scan, planes[side], quiet));
  });
}

std::shared_ptr<const SurfacePair> marked_surfaces_of(const ScanPair& scans,
                                                      const RunControl& control) {
  const RunControl quiet = control.silent();
  return for_both(scans, quiet, [&](const PreparedScan& scan, std::size_t /*side*/) {
    std::optional<MarkedSurface> marked =
        with_colour_edges(*scan.sorted, scan.downsampled,
                          oriented_points(scan.downsampled, surface_normal_radius, quiet), quiet);
    std::optional<ScanSurface> made;
    if (marked) {
      made.emplace(scan_surface(scan, std::move(marked->points), {}, quiet));
      made->edges = shuffled(std::move(marked->edges));
    }
    return made;
  });
}

}  // namespace certalign::surface
