#include "engine/candidates/random_starts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/candidates/pose_family.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/random.hpp"
#include "engine/refine/icp.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::candidates {
namespace {

constexpr std::size_t probe_count = 48;

/// The direction in which the points spread least.
Vector3 flattest_direction(std::span<const surface::OrientedPoint> points, const Vector3& centre) {
  Matrix3 scatter = Matrix3::Zero();
  for (const surface::OrientedPoint& point : points) {
    scatter += (point.point - centre) * (point.point - centre).transpose();
  }
  return principal_axes(scatter).axes.col(0);
}

/// Puts a probe on a point of the surface. Half of the starts also lay the probes flat on it.
Pose start_on(const surface::Surface& surface, std::span<const surface::OrientedPoint> probes,
              const Vector3& flattest, const MotionModel& model, Random& random) {
  const surface::OrientedPoint& site = surface.at(random.index(surface.size()));
  const double turn = random.uniform(0.0, 2.0 * std::numbers::pi);
  Pose pose;
  if (model.motion == Motion::axis) {
    pose.rotation = rotation_from_vector(turn * model.axis);
  } else if (model.rotates()) {
    const Vector3 up = random.index(2) == 0 ? site.normal : Vector3(-site.normal);
    pose.rotation = random.index(2) == 0
                        ? random.rotation()
                        : Matrix3(basis_about(up) * rotation_from_vector(turn * Vector3::UnitZ()) *
                                  basis_about(flattest).transpose());
  }
  if (model.translates()) {
    pose.translation = site.point - pose(probes[random.index(probes.size())].point);
  }
  return pose;
}

Correspondences nearest_pairs(std::span<const surface::OrientedPoint> probes,
                              const surface::NearestGrid& grid, const Pose& pose) {
  Correspondences pairs;
  for (const surface::OrientedPoint& probe : probes) {
    if (const std::optional<std::uint32_t> site = grid.nearest(pose(probe.point))) {
      pairs.add(probe.point, grid.surface().at(*site).point);
    }
  }
  return pairs;
}

double share_lying_on(std::span<const surface::OrientedPoint> probes,
                      const surface::NearestGrid& grid, const Pose& pose) {
  double sum = 0.0;
  for (const surface::OrientedPoint& probe : probes) {
    if (const std::optional<std::uint32_t> site = grid.nearest(pose(probe.point))) {
      const surface::OrientedPoint& nearest = grid.surface().at(*site);
      const Vector3 offset = (pose(probe.point) - nearest.point) / grid.surface().voxel();
      sum +=
          1.0 / (1.0 + 8.0 * std::pow(offset.dot(nearest.normal), 2) + 0.1 * offset.squaredNorm());
    }
  }
  return sum / static_cast<double>(probes.size());
}

}  // namespace

std::vector<Pose> poses_from_random_starts(const surface::SurfacePair& surfaces,
                                           const surface::NearestGrid& grid,
                                           const MotionModel& model, std::size_t starts,
                                           const RunControl& control) {
  // The scale stays at the guess, since a free one would shrink the probes to a point.
  const Pose guess{.scale = surfaces.larger().voxel() / surfaces.smaller().voxel()};
  const MotionModel fixed_scale = model.motion == Motion::similarity ? MotionModel() : model;
  std::vector<surface::OrientedPoint> probes;
  for (const surface::OrientedPoint& probe : surfaces.smaller().sample(probe_count)) {
    probes.push_back({guess(probe.point), Vector3::Zero()});
  }
  const Vector3 flattest = flattest_direction(probes, guess(surfaces.smaller().extent.centre));
  std::vector<ScoredPose> reached(starts);
  for_each_block(starts, 32, control, [&](std::size_t begin, std::size_t end) {
    Random random(begin + 1);
    for (std::size_t start = begin; start < end && !control.should_stop(); ++start) {
      Pose pose = start_on(grid.surface(), probes, flattest, fixed_scale, random);
      for (int step = 0; step < 3; ++step) {
        const Correspondences pairs = nearest_pairs(probes, grid, pose);
        pose = fit_pose(pairs, all_pairs(pairs.size()), fixed_scale);
      }
      pose = refine::roughly_refined(probes, grid, pose, fixed_scale, 12, 8.0);
      reached[start] = {pose, share_lying_on(probes, grid, pose)};
    }
  });
  std::ranges::stable_sort(reached, std::greater(), &ScoredPose::score);
  std::vector<Pose> poses;
  for (const auto& [pose, score] : reached) {
    if (score > 0.3) {
      poses.push_back(surfaces.turned(pose * guess));
    }
  }
  return poses;
}

}  // namespace certalign::candidates
