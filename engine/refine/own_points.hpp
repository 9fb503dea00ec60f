#pragma once

#include "engine/geometry/motion.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surface/scans/surface_pair.hpp"

namespace certalign::refine {

/// The last refinement: point-to-plane ICP between the scans' own points. Downsampling averages
/// each scan's roofs, walls and foliage in its own way, and that would shift the result. `pose` is
/// good to a fraction of a voxel already. Stop throws Cancelled.
Pose refined_on_own_points(const surface::ScanPair& scans, const surface::SurfacePair& surfaces,
                           const Pose& pose, const MotionModel& model,
                           const RunControl& control = {});

}  // namespace certalign::refine
