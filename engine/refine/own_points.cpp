#include "engine/refine/own_points.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/geometry/random.hpp"
#include "engine/refine/local_plane.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::refine {
namespace {

constexpr std::size_t most_fixed_points = 100'000;
constexpr std::size_t most_moved_points = 6000;
constexpr int most_rounds = 12;

/// A point of the moved scan, and the surface of the fixed one beneath it.
struct Foot {
  Vector3 point;
  LocalPlane plane;
  std::optional<Vector3> on_patch;  ///< Where the fixed scan is smooth.
  std::optional<double> height;     ///< Over that, or else over a nearest point within reach.
};

/// The fixed scan, to which heights are measured.
class FixedScan {
 public:
  FixedScan(const Cloud& cloud, const surface::ScanSurface& surface, const RunControl& control)
      : points_(sample_of(cloud.points, most_fixed_points)),
        tree_(points_, control),
        voxel_(surface.voxel()),
        is_2d_(surface.plane.has_value()) {}

  void fit_surface(Foot& foot, const Vector3& place, bool is_copy) const {
    // A 2D scan's own plane says nothing about its curves.
    if (is_2d_) {
      return;
    }
    const std::optional<TangentPlane> tangent =
        is_copy ? std::nullopt : tangent_plane_under(place, points_, tree_);
    const bool is_near = tangent && (tangent->foot - place).norm() < voxel_;
    foot.on_patch = is_near ? std::optional(tangent->foot) : std::nullopt;
    foot.plane = is_near ? tangent->plane : plane_near(place, points_, tree_, foot.plane.normal);
  }

  std::optional<double> height_of(const Foot& foot, const Vector3& place) const {
    if (foot.on_patch) {
      return foot.plane.normal.dot(place - *foot.on_patch);
    }
    const std::optional<std::uint32_t> nearest =
        tree_.nearest(place, is_2d_ ? voxel_ : std::min(voxel_, foot.plane.reach));
    return nearest ? std::optional(foot.plane.normal.dot(place - points_[*nearest])) : std::nullopt;
  }

  /// Whether many of the moved points are its own. The nearest points then give the exact pose.
  bool has_points_of(std::span<const Foot> feet, const Pose& pose) const {
    std::size_t same = 0;
    const std::vector<std::uint32_t> sample = sample_indices(feet.size(), 200);
    for (const std::uint32_t at : sample) {
      same += tree_.nearest(pose(feet[at].point), 0.04 * feet[at].plane.reach) ? 1 : 0;
    }
    return 4 * same > sample.size();
  }

 private:
  std::vector<Vector3> points_;
  surface::PointTree tree_;
  double voxel_;
  bool is_2d_;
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
  for (const auto& [point, plane, on_patch, height] : feet) {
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
  const FixedScan fixed(*(forward ? scans.target : scans.source).sorted, surfaces.larger(),
                        control);
  bool is_copy = false;
  bool refits = true;
  Pose fitted_at = moving;
  for (int round = 0; round < most_rounds; ++round) {
    for_each_block(feet.size(), 256, control.silent(), [&](std::size_t begin, std::size_t end) {
      for (Foot& foot : std::span(feet).subspan(begin, end - begin)) {
        const Vector3 place = moving(foot.point);
        if (refits) {
          fixed.fit_surface(foot, place, is_copy);
        }
        foot.height = fixed.height_of(foot, place);
      }
    });
    fitted_at = refits ? moving : fitted_at;
    const std::vector<Constraint> constraints = weighted(feet, moving, voxel);
    if (constraints.size() < 20) {
      break;
    }
    const Pose step = MotionEquations(constraints, model).step(1e-3);
    const Pose before = std::exchange(moving, step * moving);
    control.report(FractionEvent{.done = (round + 1.0) / most_rounds});
    const auto moved_since = [&](const Pose& earlier) {
      return surfaces.distance_between(surfaces.turned(earlier), surfaces.turned(moving));
    };
    const bool was_copy = std::exchange(is_copy, is_copy || fixed.has_points_of(feet, moving));
    refits = is_copy != was_copy || moved_since(fitted_at) > 0.05;
    if (!refits && moved_since(before) < 0.003) {
      break;
    }
  }
  return surfaces.turned(moving);
}

}  // namespace certalign::refine
