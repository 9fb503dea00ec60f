#pragma once

#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"

namespace certalign::teach {

/// The smallest registration: one unknown, the turn about an axis through the origin.
/// Angles are in radians, misses in thresholds, and costs in pairs.
class Turntable {
 public:
  Turntable(const Correspondences& pairs, double threshold, const Vector3& axis);

  std::size_t size() const { return residuals_.size(); }
  Pose pose_at(double angle) const;
  double angle_of(const Pose& pose) const;

  std::vector<double> squared_residuals(double angle) const;
  /// The truncated cost.
  double cost(double angle) const;
  /// That cost if each pair could take its own best angle in the interval. None in it costs less.
  double lower_bound(double from, double to) const;
  /// The angle of the least weighted sum of squared misses.
  double fit(std::span<const double> weights) const;

 private:
  /// A pair's squared miss is a sinusoid in the angle.
  struct Residual {
    double mean = 0.0;
    double swing = 0.0;
    double best_angle = 0.0;

    double at(double angle) const;
  };

  Vector3 axis_;
  std::vector<Residual> residuals_;
};

}  // namespace certalign::teach
