#include "engine/refine/own_points.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/geometry/subsets.hpp"
#include "engine/refine/local_plane.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::refine {
namespace {

constexpr std::size_t most_fixed_points = 100'000;
constexpr std::size_t most_moved_points = 6000;
constexpr int most_rounds = 12;

/// A point of the moved scan, and the plane of the fixed one beneath it.
struct Foot {
  Vector3 point;
  LocalPlane plane;
  std::optional<double> height;  ///< Over the nearest of its points, if that is within reach.
};

/// Those of the spread points that lie over the other scan.
std::vector<Foot> feet_of(const Cloud& cloud, const surface::ScanSurface& own, const Pose& pose,
                          const surface::Surface& other, const RunControl& control) {
  const std::vector<surface::OrientedPoint> spread = spread_points(cloud, own);
  const std::vector<surface::Meeting> meetings = other.meet(spread, pose, 1.5, control);
  std::vector<Foot> feet;
  for (std::size_t at = 0; at < spread.size(); ++at) {
    if (meetings[at].found && meetings[at].aside < 1.0) {
      feet.push_back({spread[at].point, {meetings[at].normal}});
    }
  }
  return entries_at(feet, sample_indices(feet.size(), most_moved_points));
}

/// Foliage and edges count for less than smooth faces, and large residuals for less than small.
std::vector<Constraint> weighted(const std::vector<Foot>& feet, const Pose& pose, double voxel) {
  std::vector<double> sizes;
  for (const Foot& foot : feet) {
    if (foot.height) {
      sizes.push_back(std::abs(*foot.height));
    }
  }
  const double squared_width = std::pow(std::max(3.0 * quantile(sizes, 0.5), 0.02 * voxel), 2);
  std::vector<Constraint> constraints;
  for (const auto& [point, plane, height] : feet) {
    if (height) {
      constraints.push_back(
          {pose(point), plane.normal, *height, plane.weight_of(*height, squared_width)});
    }
  }
  return constraints;
}

}  // namespace

Pose refined_on_own_points(const surface::ScanPair& scans, const surface::SurfacePair& surfaces,
                           const Pose& pose, const MotionModel& model, const RunControl& control) {
  const bool forward = surfaces.source_is_smaller();
  const double voxel = surfaces.larger().voxel();
  Pose moving = surfaces.turned(pose);
  std::vector<Foot> feet = feet_of(*(forward ? scans.source : scans.target).sorted,
                                   surfaces.smaller(), moving, surfaces.larger().surface, control);
  const std::vector<Vector3> fixed =
      sample_of((forward ? scans.target : scans.source).sorted->points, most_fixed_points);
  const surface::PointTree tree(fixed, control);
  for (int round = 0; round < most_rounds; ++round) {
    for_each_block(feet.size(), 256, control.silent(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t at = begin; at < end; ++at) {
        const Vector3 place = moving(feet[at].point);
        // A 2D scan's own plane says nothing about its curves.
        if (round % 4 == 0 && !surfaces.larger().plane) {
          feet[at].plane = plane_near(place, fixed, tree, feet[at].plane.normal);
        }
        const std::optional<std::uint32_t> nearest = tree.nearest(
            place, surfaces.larger().plane ? voxel : std::min(voxel, feet[at].plane.reach));
        feet[at].height = nearest
                              ? std::optional(feet[at].plane.normal.dot(place - fixed[*nearest]))
                              : std::nullopt;
      }
    });
    const std::vector<Constraint> constraints = weighted(feet, moving, voxel);
    if (constraints.size() < 20) {
      break;
    }
    const Pose step = MotionEquations(constraints, model).step(1e-3);
    const Pose before = std::exchange(moving, step * moving);
    control.report(FractionEvent{.done = (round + 1.0) / most_rounds});
    if (surfaces.distance_between(surfaces.turned(before), surfaces.turned(moving)) < 0.003) {
      break;
    }
  }
  return surfaces.turned(moving);
}

}  // namespace certalign::refine
