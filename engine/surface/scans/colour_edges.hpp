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

}  // namespace certalign::surface
