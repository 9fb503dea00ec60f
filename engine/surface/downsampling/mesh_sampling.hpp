#pragma once

#include <memory>

#include "engine/geometry/cloud.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::surface {

/// The cloud itself, unless it is a mesh whose vertices are too sparse to stand for its surface.
/// Then, points spread evenly over its faces.
std::shared_ptr<const Cloud> with_sampled_faces(std::shared_ptr<const Cloud> cloud,
                                                const RunControl& control = {});

}  // namespace certalign::surface
