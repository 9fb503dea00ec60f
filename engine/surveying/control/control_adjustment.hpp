#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/surveying/pose_graph/pose_graph.hpp"

namespace certalign::surveying {

/// A mark that takes part in the adjustment.
struct ControlTie {
  std::size_t scan = 0;  ///< Of the pose graph.
  Vector3 seen;          ///< In that scan's own frame.
  Vector3 known;
  double sigma = 1.0;
  std::size_t point = 0;
  bool is_redundant = false;  ///< Its group's other points fix a pose without this one.
};

struct MapAdjustment {
  std::vector<Pose> poses;
  /// Of each scan's rotation about its centre, and its translation.
  std::vector<Eigen::Matrix<double, 6, 6>> covariances;
};

/// Least squares over the links and the control points together. `poses` are in the map frame, and
/// fit the links exactly. A link's error is at least `link_sigma`. Drift makes it larger, so it is
/// raised as long as that predicts better the control points that are left out in turn.
/// Empty if some motion is left free. Stop throws Cancelled.
std::optional<MapAdjustment> adjust_to_control(const PoseGraph& pose_graph,
                                               std::span<const Pose> poses,
                                               std::span<const ControlTie> ties, double link_sigma,
                                               const RunControl& control);

}  // namespace certalign::surveying
