#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/surveying/pose_graph/pose_graph.hpp"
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

struct Adjustment {
  std::vector<Pose> poses;
  std::vector<std::optional<Uncertainty>> uncertainties;  ///< Against the anchor, which has none.
};

/// Refines all the poses together on the scans' own points. `overlaps` has one for each edge; an
/// edge with a null one is held by its ties, and a scan that hangs on such edges gets no error bar.
/// `stations` are the pose graph's scans. Stop throws Cancelled.
Adjustment adjust(const PoseGraph& pose_graph, std::span<const Station* const> stations,
                  std::span<const Overlap* const> overlaps, std::vector<Pose> poses,
                  const RunControl& control);

}  // namespace certalign::surveying
