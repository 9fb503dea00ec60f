#pragma once

#include <optional>
#include <span>

#include "engine/refine/local_plane.hpp"

namespace certalign::refine {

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
