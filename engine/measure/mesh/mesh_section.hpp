#pragma once

#include <array>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/measure/region.hpp"

namespace certalign::measure {

/// The segments in which the middle plane of a slab cuts the faces of a moved mesh.
std::vector<std::array<Vector3, 2>> section_lines(const Cloud& mesh, const Pose& pose,
                                                  const Slab& slab);

}  // namespace certalign::measure
