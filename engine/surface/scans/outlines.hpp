#pragma once

#include <optional>
#include <vector>

#include "engine/surface/surface.hpp"

namespace certalign::surface {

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
