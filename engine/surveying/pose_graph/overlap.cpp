#include "engine/surveying/pose_graph/overlap.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/subsets.hpp"
#include "engine/refine/local_quadric.hpp"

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

}  // namespace certalign::surveying
