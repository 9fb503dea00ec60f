#pragma once

#include <optional>
#include <span>

#include "engine/geometry/motion.hpp"
#include "engine/measure/surface_distance.hpp"

namespace certalign::measure {

/// A small motion under which a large part of the readings fits far better than it does now. The
/// rest has then changed, and has pulled the pose. It fits random parts of the overlap, and keeps
/// the fit with the least 40th percentile of residuals (after Rousseeuw, "Least Median of Squares
/// Regression"). Empty unless that lowers the percentile by two fifths, and leaves it at the scans'
/// noise.
std::optional<Pose> step_to_stable_part(std::span<const DistanceSample> readings, double noise,
                                        const MotionModel& model);

/// For each point, whether nearly all its neighbours among them fit to within their noise.
std::vector<bool> stable_points(std::span<const Vector3> points,
                                const SurfaceDistance& surface_distance, const Pose& pose,
                                const RunControl& control);

}  // namespace certalign::measure
