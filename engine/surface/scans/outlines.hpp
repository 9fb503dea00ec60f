#pragma once

#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/surface/surface.hpp"

namespace certalign::surface {

struct MarkedSurface {
  std::vector<OrientedPoint> points;
  std::vector<OrientedPoint> edges;  ///< Those of the points that were changed.
};

/// The surface with its colour edges turned into shape: where colour or intensity has an edge, the
/// points lie on that edge and their normals point across it, as if a wall stood there. Whatever
/// works on shape then works on colour edges too.
///
/// `surface` has the points of `downsampled`, in order. Empty if the cloud has too few edges.
std::optional<MarkedSurface> with_colour_edges(const Cloud& cloud,
                                               const DownsampledCloud& downsampled,
                                               std::span<const OrientedPoint> surface,
                                               const RunControl& control = {});

/// The plane of a 2D scan.
struct ScanPlane {
  Vector3 point;
  Vector3 normal;  ///< Its largest coordinate is positive.
};

/// Empty unless the cloud consists of curves within one plane.
std::optional<ScanPlane> plane_of_outline(const DownsampledCloud& cloud);

/// The points of a 2D scan, with the normals of its curves, which lie within its plane.
std::vector<OrientedPoint> outline_points(const DownsampledCloud& cloud, const ScanPlane& plane,
                                          const RunControl& control = {});

}  // namespace certalign::surface
