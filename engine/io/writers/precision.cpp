#include "engine/io/writers/precision.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/io/records/original.hpp"

namespace certalign::io {

namespace {

double float_step_at(double size) {
  return std::ldexp(1.0, std::ilogb(std::max(size, 1e-30)) - 23);
}

double reach_of(const Box3& box) {
  return box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).maxCoeff();
}

bool is_exact_as_floats(const Vector3& point) {
  return point.cwiseAbs().maxCoeff() < std::numeric_limits<float>::max() &&
         point.cast<float>().cast<double>() == point;
}

bool came_as_floats(const Cloud& cloud) {
  const Original* original = records_of(cloud);
  if (original != nullptr) {
    const Scalar& declared = original->layout.fields[original->roles.position->front()].scalar;
    if (declared.kind == 'f' && declared.size <= 4) {
      return true;
    }
  }
  return std::ranges::all_of(cloud.points, is_exact_as_floats);
}

/// Zero if more than nine decimals are in use.
double decimal_step(const Cloud& cloud, const RunControl& control) {
  double steps_a_unit = 1.0;
  for (const Vector3& point : cloud.points) {
    control.throw_if_cancelled();
    for (const double value : point) {
      while (std::abs(value * steps_a_unit - std::nearbyint(value * steps_a_unit)) >
             1e-14 * std::abs(value * steps_a_unit)) {
        steps_a_unit *= 10.0;
        if (steps_a_unit > 1e9) {
          return 0.0;
        }
      }
    }
  }
  return 1.0 / steps_a_unit;
}

}  // namespace

double coordinate_step(const Cloud& cloud, const RunControl& control) {
  if (!cloud.original || cloud.original->step > 0.0) {
    return cloud.original ? cloud.original->step : 0.0;
  }
  const double step = decimal_step(cloud, control);
  return step == 0.0 && came_as_floats(cloud) ? float_step_at(reach_of(bounding_box(cloud.points)))
                                              : step;
}

double float_step_of(const Cloud& cloud, const Pose& pose) {
  Box3 moved;
  for (const Vector3& point : cloud.points) {
    moved.extend(pose(point));
  }
  return float_step_at(reach_of(moved));
}

bool floats_suffice(const Cloud& cloud, const Pose& pose, const RunControl& control) {
  Box3 moved;
  bool are_exact = true;
  for (const Vector3& point : cloud.points) {
    control.throw_if_cancelled();
    moved.extend(pose(point));
    are_exact = are_exact && is_exact_as_floats(pose(point));
  }
  const double step = float_step_at(reach_of(moved));
  // A coarse file is no reason to round it a second time as coarsely.
  if (are_exact || !cloud.original || step > 1e-5 * moved.diagonal().norm()) {
    return are_exact;
  }
  // Floats are finer near the origin than any scanner, so a short move may cost four bits.
  const bool stays_near =
      came_as_floats(cloud) &&
      reach_of(moved) <= 16.0 * pose.scale * reach_of(bounding_box(cloud.points));
  return stays_near || step <= 0.5 * pose.scale * coordinate_step(cloud, control);
}

}  // namespace certalign::io
