#include "engine/surveying/control/control_adjustment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/surveying/pose_graph/joint_equations.hpp"

namespace certalign::surveying {
namespace {

/// The pose graph with one more node, the map, which stays where it is.
class ControlGraph {
 public:
  ControlGraph(const PoseGraph& pose_graph, std::span<const Pose> poses,
               std::span<const ControlTie> ties)
      : pose_graph_(pose_graph),
        start_(poses.begin(), poses.end()),
        ties_(ties),
        map_(poses.size()) {
    start_.emplace_back();
    for (const ControlTie& tie : ties) {
      ++marks_of_point_[tie.point];
    }
  }

  /// Null if some motion is left free.
  std::unique_ptr<JointEquations> equations(std::span<const Pose> poses, double link_sigma,
                                            std::optional<std::size_t> left_out) const {
    std::vector<Vector3> centres = pose_graph_.centres_under(poses.first(map_));
    centres.push_back(centres.front());
    auto equations = std::make_unique<JointEquations>(centres, map_, pose_graph_.model);
    for (const Edge& edge : pose_graph_.edges) {
      equations->add({edge.source, edge.target},
                     edge.constraints_under(poses, link_weight(link_sigma)));
    }
    for (const ControlTie& tie : ties_) {
      std::vector<Constraint> constraints;
      const Vector3 place = poses[tie.scan](tie.seen);
      for (int axis = 0; axis < 3 && tie.point != left_out; ++axis) {
        constraints.push_back(
            {place, Vector3::Unit(axis), (place - tie.known)[axis], weight_of(tie)});
      }
      equations->add({tie.scan, map_}, constraints);
    }
    return equations->factorise() ? std::move(equations) : nullptr;
  }

  /// Empty if some motion is left free.
  std::vector<Pose> solved(double link_sigma, int steps,
                           std::optional<std::size_t> left_out = std::nullopt) const {
    std::vector<Pose> poses = start_;
    for (int step = 0; step < steps; ++step) {
      const std::unique_ptr<JointEquations> current = equations(poses, link_sigma, left_out);
      if (!current) {
        return {};
      }
      current->move(poses, 0.0);
    }
    return poses;
  }

  /// The sum of the squared residuals of points that are left out in turn. Infinite if the scans
  /// would be pulled more than a voxel apart.
  double prediction_error(double link_sigma, const RunControl& control) const {
    constexpr double ruled_out = std::numeric_limits<double>::infinity();
    const std::vector<Pose> all = solved(link_sigma, 1);
    if (all.empty() || std::ranges::any_of(pose_graph_.edges, [&](const Edge& edge) {
          return edge.residual_under(all) > pose_graph_.voxel;
        })) {
      return ruled_out;
    }
    std::set<std::size_t> redundant;
    for (const ControlTie& tie : ties_) {
      if (tie.is_redundant) {
        redundant.insert(tie.point);
      }
    }
    const std::vector<std::size_t> points(redundant.begin(), redundant.end());
    double sum = 0.0;
    for (const std::size_t point : entries_at(points, sample_indices(points.size(), 16))) {
      control.throw_if_cancelled();
      const std::vector<Pose> poses = solved(link_sigma, 1, point);
      if (poses.empty()) {
        return ruled_out;
      }
      for (const ControlTie& tie : ties_) {
        sum += tie.point == point ? weighted_square(tie, poses) : 0.0;
      }
    }
    return sum;
  }

  /// By how much the residuals exceed the stated errors, with an allowance for having few.
  double variance_factor(std::span<const Pose> poses, double link_sigma) const {
    double squares = link_weight(link_sigma) * pose_graph_.cost_of(poses);
    for (const ControlTie& tie : ties_) {
      squares += weighted_square(tie, poses);
    }
    const double redundancy =
        std::max(3.0 * static_cast<double>(marks_of_point_.size()) - 6.0, 2.0);
    return std::max(1.0, squares / redundancy) * (1.0 + 4.0 / redundancy);
  }

 private:
  /// A link's sigma is a displacement, RMS, which its six degrees of freedom share.
  static double link_weight(double link_sigma) { return 6.0 / (link_sigma * link_sigma); }

  /// The marks of one point share the error of its given place.
  double weight_of(const ControlTie& tie) const {
    return 1.0 / (tie.sigma * tie.sigma * marks_of_point_.at(tie.point));
  }

  double weighted_square(const ControlTie& tie, std::span<const Pose> poses) const {
    return weight_of(tie) * (poses[tie.scan](tie.seen) - tie.known).squaredNorm();
  }

  const PoseGraph& pose_graph_;
  std::vector<Pose> start_;
  std::span<const ControlTie> ties_;
  std::size_t map_;
  std::map<std::size_t, double> marks_of_point_;
};

}  // namespace

std::optional<MapAdjustment> adjust_to_control(const PoseGraph& pose_graph,
                                               std::span<const Pose> poses,
                                               std::span<const ControlTie> ties, double link_sigma,
                                               const RunControl& control) {
  const ControlGraph graph(pose_graph, poses, ties);
  const double least_sigma = link_sigma;
  double least_error = graph.prediction_error(link_sigma, control);
  for (int step = 1; step <= 7 && !pose_graph.edges.empty(); ++step) {
    const double sigma = least_sigma * std::pow(3.0, step);
    if (const double error = graph.prediction_error(sigma, control); error < 0.8 * least_error) {
      least_error = error;
      link_sigma = sigma;
    }
  }
  MapAdjustment adjusted{graph.solved(link_sigma, 4)};
  const std::unique_ptr<JointEquations> equations =
      adjusted.poses.empty() ? nullptr : graph.equations(adjusted.poses, link_sigma, std::nullopt);
  if (!equations) {
    return std::nullopt;
  }
  const double factor = graph.variance_factor(adjusted.poses, link_sigma);
  adjusted.poses.pop_back();
  for (std::size_t scan = 0; scan < poses.size(); ++scan) {
    control.throw_if_cancelled();
    Eigen::Matrix<double, 6, 6>& covariance = adjusted.covariances.emplace_back();
    for (int column = 0; column < 6; ++column) {
      const Gradient unit{{scan, poses.size()},
                          adjusted.poses[scan](pose_graph.centres[scan]),
                          Twist::Unit(column)};
      covariance.col(column) = -factor * equations->twists_for({&unit, 1})[scan];
    }
  }
  return adjusted;
}

}  // namespace certalign::surveying
