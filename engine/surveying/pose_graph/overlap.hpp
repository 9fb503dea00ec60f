#pragma once

#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/surveying/stations/station.hpp"

namespace certalign::surveying {

/// Where two stations' own points meet. Each scan's probes are laid against the other's points, so
/// that the curvature of a surface cancels and neither scan is favoured.
class Overlap {
 public:
  /// `pose` is of the source on the target, and good to a fraction of a voxel.
  Overlap(const Station& source, const Station& target, const Pose& pose);

  /// In the source's frame.
  const std::vector<Vector3>& points() const { return points_; }

  /// On the source, in the frame that both poses lead to. A weight is the inverse of a variance in
  /// voxels, so that links can be weighed against each other.
  std::vector<Constraint> constraints(const Pose& source_pose, const Pose& target_pose) const;

  /// ICP on these points.
  Pose refined(Pose pose, const MotionModel& model, const RunControl& control) const;

 private:
  /// A point of one scan, and where it lies over the other's surface if that is smooth.
  struct Sample {
    Probe probe;
    std::optional<Vector3> foot;  ///< In the other's frame.
  };

  static Sample sample_for(Probe probe, const Station& other, const Pose& across);

  std::array<const Station*, 2> stations_;
  std::array<std::vector<Sample>, 2> samples_;
  std::vector<Vector3> points_;
};

}  // namespace certalign::surveying
