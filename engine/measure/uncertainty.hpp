#pragma once

#include <optional>
#include <span>

#include "engine/geometry/motion.hpp"
#include "engine/measure/surface_distance.hpp"
#include "engine/run/report.hpp"

namespace certalign::measure {

/// How far the pose under which these readings were taken may lie from the truth. Neighbouring
/// readings share their errors, so whole regions are left out in turn. `moved_source` is a sample
/// of all the source's points under that pose. Empty if the readings leave a motion free.
std::optional<Uncertainty> uncertainty_of(std::span<const DistanceSample> readings,
                                          std::span<const Vector3> moved_source,
                                          const MotionModel& model);

/// The error bar of points whose pose has this covariance: of a turn about `centre`, and a shift.
Uncertainty uncertainty_from(const Eigen::Matrix<double, 6, 6>& covariance, const Vector3& centre,
                             std::span<const Vector3> points);

}  // namespace certalign::measure
