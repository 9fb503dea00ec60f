#include "engine/surveying/pose_graph/adjustment.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/geometry/random.hpp"
#include "engine/measure/uncertainty.hpp"
#include "engine/refine/local_plane.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"
#include "engine/surveying/links/spanning_forest.hpp"
#include "engine/surveying/pose_graph/joint_equations.hpp"

namespace certalign::surveying {
namespace {

/// Two points of a curved surface are level along the mean of their normals, and not along either.
void bend_toward(Probe& probe, const Station& other, const Pose& across) {
  const std::vector<Vector3>& points = other.prepared.cloud->points;
  const std::optional<std::uint32_t> nearest =
      other.tree.nearest(across(probe.point), other.voxel());
  if (nearest && !other.surface.plane) {
    const Vector3 own = across.rotation * probe.plane.normal;
    const Vector3 theirs = refine::plane_near(points[*nearest], points, other.tree, own).normal;
    if (const double cosine = own.dot(theirs); std::abs(cosine) > 0.8) {
      probe.plane.normal =
          across.rotation.transpose() * (own + std::copysign(1.0, cosine) * theirs).normalized();
    }
  }
}

}  // namespace

Overlap::Sample Overlap::sample_for(Probe probe, const Station& other, const Pose& across) {
  const Vector3 place = across(probe.point);
  const std::optional<refine::TangentPlane> tangent =
      other.surface.plane
          ? std::nullopt
          : refine::tangent_plane_under(place, other.prepared.cloud->points, other.tree);
  if (!tangent || (tangent->foot - place).norm() > other.voxel()) {
    bend_toward(probe, other, across);
    return {probe};
  }
  probe.plane = tangent->plane;
  probe.plane.normal = across.rotation.transpose() * probe.plane.normal;
  return {probe, tangent->foot};
}

Overlap::Overlap(const Station& source, const Station& target, const Pose& pose)
    : stations_{&source, &target} {
  constexpr std::size_t most_of_a_scan = 3000;
  for (std::size_t side = 0; side < 2; ++side) {
    const Station& own = *stations_.at(side);
    const Station& other = *stations_.at(1 - side);
    const Pose across = side == 0 ? pose : pose.inverse();
    std::vector<std::uint32_t> meeting_ones;
    for (std::uint32_t at = 0; at < own.probes.size(); ++at) {
      const Probe& probe = own.probes[at];
      const surface::Meeting meeting =
          other.surface.surface.meet({probe.point, probe.plane.normal}, across, 1.5);
      if (meeting.found && meeting.aside < 1.0 && meeting.cosine > 0.8 &&
          is_seen_from_one_side(meeting, own, across, other)) {
        meeting_ones.push_back(at);
        if (at % 16 == 0) {
          points_.push_back(side == 0 ? probe.point : meeting.point);
        }
      }
    }
    for (const std::uint32_t at : sample_indices(meeting_ones.size(), most_of_a_scan)) {
      samples_.at(side).push_back(sample_for(own.probes[meeting_ones[at]], other, across));
    }
  }
}

std::vector<Constraint> Overlap::constraints(const Pose& source_pose,
                                             const Pose& target_pose) const {
  const std::array poses{source_pose, target_pose};
  const double voxel = stations_[1]->voxel();
  std::vector<Constraint> all;
  std::vector<const Probe*> probes;
  std::vector<double> sizes;
  for (std::size_t side = 0; side < 2; ++side) {
    const Station& other = *stations_.at(1 - side);
    const Pose across = poses.at(1 - side).inverse() * poses.at(side);
    for (const auto& [probe, foot] : samples_.at(side)) {
      const std::optional<std::uint32_t> nearest =
          foot ? std::nullopt
               : other.tree.nearest(across(probe.point),
                                    std::clamp(probe.plane.reach, 0.3 * voxel, voxel));
      if (foot || nearest) {
        const Vector3 here = poses.at(side)(probe.point);
        const Vector3 there =
            poses.at(1 - side)(foot ? *foot : other.prepared.cloud->points[*nearest]);
        const Vector3 normal = poses.at(side).rotation * probe.plane.normal;
        all.push_back({there, normal, (side == 0 ? 1.0 : -1.0) * normal.dot(here - there)});
        probes.push_back(&probe);
        sizes.push_back(std::abs(all.back().residual));
      }
    }
  }
  const double squared_width = std::pow(std::max(3.0 * quantile(sizes, 0.5), 0.02 * voxel), 2);
  for (std::size_t at = 0; at < all.size(); ++at) {
    all[at].weight = probes[at]->plane.weight_of(all[at].residual, squared_width) * voxel * voxel /
                     squared_width;
  }
  return all;
}

Pose Overlap::refined(Pose pose, const MotionModel& model, const RunControl& control) const {
  for (int round = 0; round < 8; ++round) {
    control.throw_if_cancelled();
    const std::vector<Constraint> all = constraints(pose, {});
    if (all.size() < 20) {
      break;
    }
    const Pose step = MotionEquations(all, model).step(1e-3);
    pose = step * pose;
    if (std::ranges::all_of(all, [&](const Constraint& one) {
          return (step(one.point) - one.point).norm() < 0.01 * stations_[1]->voxel();
        })) {
      break;
    }
  }
  return pose;
}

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
