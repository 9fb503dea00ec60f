#pragma once

#include <span>
#include <vector>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// The shortest loop through each link in use, and through each link that was clear by itself and
/// yet left out. No two have the same scans. Only links with ties take part.
std::vector<Loop> loops_of(std::span<const Link> links, std::size_t scans);

/// For each scan, whether one link's failure would cut it off from the body of its group: the
/// largest part in which every link lies on a loop. In a group with no loop, all hang.
std::vector<bool> hanging_scans(std::span<const Link> links, std::size_t scans);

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
