#pragma once

#include <span>
#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// A link, as the pose graph sees it.
struct Edge {
  std::size_t source = 0;
  std::size_t target = 0;
  Pose pose;
  Ties ties;
  bool is_fixed = false;  ///< It is never left out.

  /// The RMS distance between where this link and another pose of its source put the ties.
  double distance_from(const Pose& other) const;
  double residual_under(std::span<const Pose> poses) const {
    return distance_from(poses[target].inverse() * poses[source]);
  }
  /// Three for each tie, in the poses' frame. Their squares sum to `weight` squared residuals.
  std::vector<Constraint> constraints_under(std::span<const Pose> poses, double weight) const;
};

/// Connected scans, numbered from zero. Its cost is the sum of its edges' squared residuals.
struct PoseGraph {
  std::vector<Vector3> centres;  ///< Of each scan, in its own frame.
  std::vector<Edge> edges;
  std::size_t anchor = 0;
  MotionModel model;
  double voxel = 1.0;

  std::vector<Vector3> centres_under(std::span<const Pose> poses) const;
  double cost_of(std::span<const Pose> poses) const;
};

/// `least_spread` keeps the ties of a flat or tiny overlap apart.
Ties ties_of(std::span<const Vector3> overlap, double least_spread);

/// The nearest minimum of the cost, by Gauss-Newton steps. Stop throws Cancelled.
std::vector<Pose> least_squares_poses(const PoseGraph& pose_graph, std::vector<Pose> poses,
                                      const RunControl& control = {});

/// The edges that the others leave more than a voxel out, found with Geman-McClure weights that
/// narrow step by step. The rest still connect all the scans. Stop throws Cancelled.
std::vector<bool> stray_edges(const PoseGraph& pose_graph, std::vector<Pose> poses,
                              const RunControl& control = {});

}  // namespace certalign::surveying
