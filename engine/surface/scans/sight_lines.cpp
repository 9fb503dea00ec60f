#include "engine/surface/scans/sight_lines.hpp"

#include <algorithm>
#include <cmath>

#include "engine/geometry/statistics.hpp"
#include "engine/surface/scans/viewpoint.hpp"

namespace certalign::surface {
namespace {

constexpr int finest_side = 256;
constexpr int map_count = 6;
constexpr std::uint32_t no_ray = ~std::uint32_t{0};
constexpr std::size_t most_rays = 100'000;

struct CubePlace {
  int face = 0;
  float across = 0.0F;  ///< Both from 0 to 1.
  float down = 0.0F;
  float depth = 0.0F;  ///< Along the face's axis.

  explicit CubePlace(const Eigen::Vector3f& offset) {
    int axis = 0;
    depth = offset.cwiseAbs().maxCoeff(&axis);
    face = 2 * axis + (offset[axis] < 0.0F ? 1 : 0);
    across = 0.5F + 0.5F * offset[(axis + 1) % 3] / depth;
    down = 0.5F + 0.5F * offset[(axis + 2) % 3] / depth;
  }

  std::size_t bin(int side, int right = 0, int below = 0) const {
    const auto step = [side](float share, int shift) {
      return std::clamp(static_cast<int>(share * static_cast<float>(side)) + shift, 0, side - 1);
    };
    return static_cast<std::size_t>((face * side + step(down, below)) * side) + step(across, right);
  }
};

}  // namespace

SightLines::SightLines(const Cloud& cloud, double voxel)
    : viewpoint_(cloud.viewpoint.value_or(Vector3::Zero())), voxel_(voxel) {
  for (const std::uint32_t index : sample_indices(cloud.size(), most_rays)) {
    const Vector3 end = (cloud.points[index] - viewpoint_) / voxel;
    // Scanners write a missing return as the viewpoint itself, or as a huge number.
    if (const double length = end.norm(); length > 1.0 && length < 1e6) {
      ends_.emplace_back(end.cast<float>());
    }
  }
  const auto keep_shorter = [this](std::uint32_t& held, std::uint32_t ray) {
    if (held == no_ray || ends_[ray].squaredNorm() < ends_[held].squaredNorm()) {
      held = ray;
    }
  };
  maps_.emplace_back(6 * finest_side * finest_side, no_ray);
  for (std::uint32_t ray = 0; ray < ends_.size(); ++ray) {
    keep_shorter(maps_[0][CubePlace(ends_[ray]).bin(finest_side)], ray);
  }
  for (int side = finest_side / 2; maps_.size() < map_count; side /= 2) {
    std::vector<std::uint32_t> coarser(static_cast<std::size_t>(side) * side * 6, no_ray);
    for (const std::uint32_t ray : maps_.back()) {
      if (ray != no_ray) {
        keep_shorter(coarser[CubePlace(ends_[ray]).bin(side)], ray);
      }
    }
    maps_.push_back(std::move(coarser));
  }
}

std::optional<SightLines> SightLines::of(const Cloud& cloud, std::span<const OrientedPoint> surface,
                                         double voxel) {
  // From farther away a voxel is smaller than a bin, and the origin is most likely a map's.
  constexpr double farthest = 1.5 * finest_side;
  const Vector3 viewpoint = cloud.viewpoint.value_or(Vector3::Zero());
  const bool is_believed =
      (extent_of(cloud.points).centre - viewpoint).norm() <= farthest * voxel &&
      is_plausible_viewpoint(viewpoint, cloud.points, surface, voxel);
  return is_believed ? std::optional(SightLines(cloud, voxel)) : std::nullopt;
}

std::optional<float> SightLines::depth_beyond(const Vector3& point) const {
  const Eigen::Vector3f centre = ((point - viewpoint_) / voxel_).cast<float>();
  const float range = centre.norm();
  if (const bool is_in_reach = range > 2.0F && range < 1e6F; !is_in_reach) {
    return std::nullopt;
  }
  const CubePlace place(centre);
  // The finest bin that has a ray, up to a width of about three voxels.
  for (int level = 0; level < map_count; ++level) {
    const int side = finest_side >> level;
    if (const std::uint32_t ray = maps_[level][place.bin(side)]; ray != no_ray) {
      return ends_[ray].norm() - range;
    }
    if (place.depth > 0.75F * static_cast<float>(side)) {
      break;
    }
  }
  return std::nullopt;
}

bool SightLines::passes_through(const OrientedPoint& disc, float clearance) const {
  const Eigen::Vector3f centre = ((disc.point - viewpoint_) / voxel_).cast<float>();
  const float range = centre.norm();
  if (const bool is_in_reach = range > 2.0F && range < 1e6F; !is_in_reach) {
    return false;
  }
  const CubePlace place(centre);
  int level = 0;
  // A bin should be from half a voxel to one voxel wide at the disc.
  while (level + 1 < map_count && static_cast<float>(finest_side >> level) > 4.0F * place.depth) {
    ++level;
  }
  Eigen::Vector3f away =
      has_normal(disc) ? disc.normal.cast<float>() : Eigen::Vector3f(centre / range);
  away *= away.dot(centre) < 0.0F ? -1.0F : 1.0F;
  const float depth = away.dot(centre);
  bool passed = false;
  bool grazing_is_ruled_out = has_normal(disc);
  int rays = 0;
  for (int bin = 0; bin < 9; ++bin) {
    const std::uint32_t ray =
        maps_[level][place.bin(finest_side >> level, bin % 3 - 1, bin / 3 - 1)];
    if (ray == no_ray) {
      continue;
    }
    const float reached = away.dot(ends_[ray]);
    if (reached < depth + clearance) {
      return false;
    }
    const float aside = ((depth / reached) * ends_[ray] - centre).norm();
    passed = passed || aside < 1.0F;
    // A point with no normal may lie on a floor that the ray skims, at a slope of 1 in 25 or more.
    grazing_is_ruled_out =
        grazing_is_ruled_out || reached - depth > 25.0F * (aside + 0.1F * clearance);
    ++rays;
  }
  return passed && (grazing_is_ruled_out || rays == 9);
}

}  // namespace certalign::surface
