#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/surface/scans/surface_pair.hpp"

namespace certalign::refine {

/// The plane of a dozen of a scan's own points.
struct LocalPlane {
  Vector3 normal;
  double roughness = 0.0;  ///< The variance of the points about it.
  double reach = 0.0;      ///< About twice their spacing.

  /// From 0 to 1, for a point at this height over it.
  double weight_of(double height, double squared_width) const {
    return squared_width / (squared_width + 4.0 * roughness + height * height);
  }
};

/// A lone scan line, foliage and mere noise have no plane of their own, and keep the `fallback`
/// normal. `tree` is of `points`.
LocalPlane plane_near(const Vector3& place, std::span<const Vector3> points,
                      const surface::PointTree& tree, const Vector3& fallback);

/// Some of the cloud's own points, with no normals and no two in half a voxel, so that dense parts
/// do not outweigh the rest.
std::vector<surface::OrientedPoint> spread_points(const Cloud& cloud,
                                                  const surface::ScanSurface& surface);

struct TangentPlane {
  Vector3 foot;
  LocalPlane plane;  ///< Its roughness is about the curved patch.
};

/// Fits a quadric patch to a scan's points near a place, and returns its tangent plane beneath that
/// place. A distance from the one nearest point is biased where two scans' points lie on one
/// lattice, and a distance from a fitted plane is biased by curvature. Empty for a lone scan line,
/// for foliage, and beyond the scan's edge. `tree` is of `points`.
std::optional<TangentPlane> tangent_plane_under(const Vector3& place,
                                                std::span<const Vector3> points,
                                                const surface::PointTree& tree);

}  // namespace certalign::refine
