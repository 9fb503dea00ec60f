#include "engine/surveying/pose_graph/adjustment.hpp"

#include <algorithm>
#include <map>

#include "engine/measure/uncertainty.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/voxel_key.hpp"
#include "engine/surveying/links/spanning_forest.hpp"
#include "engine/surveying/pose_graph/joint_equations.hpp"

namespace certalign::surveying {
namespace {

using Covariance = Eigen::Matrix<double, 6, 6>;

/// A fit bends toward each region, which hides part of that region's error. Chosen on thirds of
/// real scans.
constexpr double hidden_error_allowance = 4.0;

class Adjuster {
 public:
  Adjuster(const PoseGraph& pose_graph, std::span<const Overlap* const> overlaps,
           double region_side)
      : pose_graph_(pose_graph), overlaps_(overlaps), region_side_(region_side) {}

  /// Neighbouring points share their errors, whichever links they serve. So it also sums the pulls
  /// of each cube of the site.
  void add_links(JointEquations& equations, std::span<const Pose> poses,
                 const RunControl& control) {
    // Only a few links' constraints are in memory at a time.
    constexpr std::size_t batch = 32;
    regions_.clear();
    for (std::size_t first = 0; first < overlaps_.size(); first += batch) {
      std::vector<std::vector<Constraint>> lists(std::min(batch, overlaps_.size() - first));
      for_each_block(lists.size(), 1, control, [&](std::size_t at, std::size_t /*end*/) {
        lists[at] = constraints_of(first + at, poses);
      });
      for (std::size_t at = 0; at < lists.size(); ++at) {
        control.throw_if_cancelled();
        const Edge& edge = pose_graph_.edges[first + at];
        equations.add({edge.source, edge.target}, lists[at]);
        add_to_regions(equations.gradients().back(), lists[at]);
      }
    }
  }

  /// How far the poses would move for each region and for each link, were its gradient taken away.
  std::vector<Covariance> covariances(const JointEquations& equations,
                                      const RunControl& control) const {
    std::vector<Covariance> sums(pose_graph_.centres.size(), Covariance::Zero());
    const auto add = [&](std::span<const Gradient> gradients) {
      control.throw_if_cancelled();
      const std::vector<Twist> twists = equations.twists_for(gradients);
      for (std::size_t scan = 0; scan < sums.size(); ++scan) {
        sums[scan] += hidden_error_allowance * twists[scan] * twists[scan].transpose();
      }
    };
    for (const auto& [key, gradients] : regions_) {
      add(gradients);
    }
    for (const Gradient& gradient : equations.gradients()) {
      add({&gradient, 1});
    }
    return sums;
  }

 private:
  std::vector<Constraint> constraints_of(std::size_t at, std::span<const Pose> poses) const {
    const Edge& edge = pose_graph_.edges[at];
    if (overlaps_[at] == nullptr) {
      constexpr double weight_of_a_good_overlap = 1e6;
      return edge.constraints_under(poses, weight_of_a_good_overlap);
    }
    std::vector<Constraint> all =
        overlaps_[at]->constraints(poses[edge.source], poses[edge.target]);
    double total = 1.0;
    for (const Constraint& constraint : all) {
      total += constraint.weight;
    }
    // What the surfaces leave free stays as the link has it.
    std::ranges::copy(edge.constraints_under(poses, 1e-4 * total), std::back_inserter(all));
    return all;
  }

  void add_to_regions(const Gradient& whole, std::span<const Constraint> constraints) {
    const auto grid =
        surface::VoxelGrid::about(pose_graph_.centres[pose_graph_.anchor], region_side_);
    for (const Constraint& constraint : constraints) {
      std::vector<Gradient>& gradients =
          regions_[surface::key_at((constraint.point - grid.origin) / grid.voxel)];
      if (gradients.empty() || gradients.back().ends != whole.ends) {
        gradients.push_back({whole.ends, whole.centre});
      }
      gradients.back().add(constraint);
    }
  }

  const PoseGraph& pose_graph_;
  std::span<const Overlap* const> overlaps_;
  double region_side_;
  std::map<surface::VoxelKey, std::vector<Gradient>> regions_;
};

}  // namespace

Adjustment adjust(const PoseGraph& pose_graph, std::span<const Station* const> stations,
                  std::span<const Overlap* const> overlaps, std::vector<Pose> poses,
                  const RunControl& control) {
  constexpr int most_rounds = 8;
  std::vector<double> radii;
  for (const Station* station : stations) {
    radii.push_back(station->surface.extent.radius);
  }
  const double radius = std::max(quantile(radii, 0.5), pose_graph.voxel);
  Adjuster adjuster(pose_graph, overlaps, 0.6 * radius);
  std::vector<Covariance> covariances;
  for (int round = 1; covariances.empty(); ++round) {
    JointEquations equations(pose_graph.centres_under(poses), pose_graph.anchor, pose_graph.model);
    adjuster.add_links(equations, poses, control);
    if (!equations.factorise()) {
      return {poses, std::vector<std::optional<Uncertainty>>(poses.size())};
    }
    if (equations.move(poses, radius) < 0.003 * pose_graph.voxel || round == most_rounds) {
      covariances = adjuster.covariances(equations, control);
    }
  }

  SpanningForest measured(poses.size());
  for (std::size_t at = 0; at < overlaps.size(); ++at) {
    const Ends ends{pose_graph.edges[at].source, pose_graph.edges[at].target};
    if (overlaps[at] != nullptr && !measured.connects(ends)) {
      measured.join(ends, {});
    }
  }
  std::vector<std::optional<Uncertainty>> uncertainties(poses.size());
  for_each_block(poses.size(), 1, control, [&](std::size_t scan, std::size_t /*end*/) {
    if (scan != pose_graph.anchor && measured.connects({scan, pose_graph.anchor})) {
      std::vector<Vector3> points = sample_of(stations[scan]->prepared.cloud->points, 1000);
      std::ranges::transform(points, points.begin(), poses[scan]);
      uncertainties[scan] = measure::uncertainty_from(
          covariances[scan], poses[scan](pose_graph.centres[scan]), points);
    }
  });
  return {std::move(poses), std::move(uncertainties)};
}

}  // namespace certalign::surveying
