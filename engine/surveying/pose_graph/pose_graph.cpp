#include "engine/surveying/pose_graph/pose_graph.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "engine/surveying/links/spanning_forest.hpp"
#include "engine/surveying/pose_graph/joint_equations.hpp"

namespace certalign::surveying {
namespace {

std::vector<std::vector<std::size_t>> neighbours_in_use(std::span<const Link> links,
                                                        std::size_t scans) {
  std::vector<std::vector<std::size_t>> neighbours(scans);
  for (const Link& link : links) {
    if (link.used) {
      neighbours[link.source].push_back(link.target);
      neighbours[link.target].push_back(link.source);
    }
  }
  return neighbours;
}

}  // namespace

std::vector<Loop> loops_of(std::span<const Link> links, std::size_t scans) {
  const std::vector<std::vector<std::size_t>> neighbours = neighbours_in_use(links, scans);
  std::map<Ends, Pose> steps;
  for (const Link& link : links) {
    steps[{link.source, link.target}] = link.pose;
    steps[{link.target, link.source}] = link.pose.inverse();
  }
  std::set<std::set<std::size_t>> known;
  std::vector<Loop> loops;
  for (const Link& link : links) {
    const std::vector<std::size_t> path =
        shortest_path(neighbours, {link.source, link.target}, true);
    if (!link.ties || path.empty() ||
        (!known.emplace(path.begin(), path.end()).second && link.used)) {
      continue;
    }
    Pose round;
    for (std::size_t at = 1; at < path.size(); ++at) {
      round = steps.at({path[at - 1], path[at]}) * round;
    }
    loops.push_back({path, Edge{.pose = link.pose, .ties = *link.ties}.distance_from(round),
                     to_degrees(angle_between(round.rotation, link.pose.rotation)), link.used});
  }
  return loops;
}

std::vector<bool> hanging_scans(std::span<const Link> links, std::size_t scans) {
  const std::vector<std::vector<std::size_t>> neighbours = neighbours_in_use(links, scans);
  SpanningForest groups(scans);
  SpanningForest bodies(scans);
  for (const Link& link : links) {
    const Ends ends{link.source, link.target};
    if (link.used && !groups.connects(ends)) {
      groups.join(ends, {});
    }
    if (link.used && !bodies.connects(ends) && !shortest_path(neighbours, ends, true).empty()) {
      bodies.join(ends, {});
    }
  }
  std::vector<bool> hanging(scans);
  const auto body_size = [&](std::size_t scan) { return bodies.members_with(scan).size(); };
  for (std::size_t scan = 0; scan < scans; ++scan) {
    const std::vector<std::size_t>& group = groups.members_with(scan);
    const std::size_t in_body = std::ranges::max(group, {}, body_size);
    hanging[scan] =
        group.size() > 1 && (body_size(in_body) == 1 || !bodies.connects({scan, in_body}));
  }
  return hanging;
}

namespace {

/// Returns how far the step moved, in voxels. `weights` has one for each edge.
double step_toward_minimum(const PoseGraph& pose_graph, std::span<const double> weights,
                           std::vector<Pose>& poses, const RunControl& control) {
  control.throw_if_cancelled();
  JointEquations equations(pose_graph.centres_under(poses), pose_graph.anchor, pose_graph.model);
  for (std::size_t at = 0; at < pose_graph.edges.size(); ++at) {
    const Edge& edge = pose_graph.edges[at];
    equations.add({edge.source, edge.target}, edge.constraints_under(poses, weights[at]));
  }
  return equations.factorise() ? equations.move(poses, 50.0 * pose_graph.voxel) / pose_graph.voxel
                               : 0.0;
}

}  // namespace

double Edge::distance_from(const Pose& other) const {
  double squares = 0.0;
  for (const Vector3& tie : ties) {
    squares += (other(tie) - pose(tie)).squaredNorm();
  }
  return std::sqrt(squares / static_cast<double>(ties.size()));
}

std::vector<Constraint> Edge::constraints_under(std::span<const Pose> poses, double weight) const {
  std::vector<Constraint> constraints;
  for (const Vector3& tie : ties) {
    const Vector3 point = poses[source](tie);
    const Vector3 offset = point - poses[target](pose(tie));
    for (int axis = 0; axis < 3; ++axis) {
      constraints.push_back(
          {point, Vector3::Unit(axis), offset[axis], weight / static_cast<double>(ties.size())});
    }
  }
  return constraints;
}

std::vector<Vector3> PoseGraph::centres_under(std::span<const Pose> poses) const {
  std::vector<Vector3> moved;
  for (std::size_t scan = 0; scan < centres.size(); ++scan) {
    moved.push_back(poses[scan](centres[scan]));
  }
  return moved;
}

double PoseGraph::cost_of(std::span<const Pose> poses) const {
  double cost = 0.0;
  for (const Edge& edge : edges) {
    cost += std::pow(edge.residual_under(poses), 2);
  }
  return cost;
}

Ties ties_of(std::span<const Vector3> overlap, double least_spread) {
  const Vector3 middle = centroid(overlap);
  Matrix3 scatter = Matrix3::Zero();
  for (const Vector3& point : overlap) {
    scatter +=
        (point - middle) * (point - middle).transpose() / static_cast<double>(overlap.size());
  }
  const PrincipalAxes spread = principal_axes(scatter);
  Ties ties;
  for (std::size_t tie = 0; tie < ties.size(); ++tie) {
    const auto axis = static_cast<Eigen::Index>(tie / 2);
    const double arm = std::sqrt(std::max(3.0 * spread.values[axis], least_spread * least_spread));
    ties.at(tie) = middle + (tie % 2 == 0 ? arm : -arm) * spread.axes.col(axis);
  }
  return ties;
}

std::vector<Pose> least_squares_poses(const PoseGraph& pose_graph, std::vector<Pose> poses,
                                      const RunControl& control) {
  const std::vector<double> weights(pose_graph.edges.size(), 1.0);
  for (int step = 0; step < 200; ++step) {
    if (step_toward_minimum(pose_graph, weights, poses, control) < 1e-7) {
      break;
    }
  }
  return poses;
}

std::vector<bool> stray_edges(const PoseGraph& pose_graph, std::vector<Pose> poses,
                              const RunControl& control) {
  const std::vector<Edge>& edges = pose_graph.edges;
  std::vector<double> weights(edges.size());
  for (const double width : {16.0, 8.0, 4.0, 2.0, 2.0, 1.0, 1.0, 0.7, 0.7, 0.7}) {
    std::ranges::transform(edges, weights.begin(), [&](const Edge& edge) {
      const double relative = edge.residual_under(poses) / (width * pose_graph.voxel);
      return edge.is_fixed ? 1.0 : std::max(std::pow(1.0 + relative * relative, -2), 1e-9);
    });
    step_toward_minimum(pose_graph, weights, poses, control);
  }
  std::vector<std::size_t> order(edges.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t at) { return weights[at]; });
  std::vector<bool> strays(edges.size());
  SpanningForest connected(pose_graph.centres.size());
  for (const std::size_t at : order) {
    const Edge& edge = edges[at];
    if (connected.connects({edge.source, edge.target})) {
      strays[at] = !edge.is_fixed && edge.residual_under(poses) > pose_graph.voxel;
    } else {
      connected.join({edge.source, edge.target}, {});
    }
  }
  return strays;
}

}  // namespace certalign::surveying
