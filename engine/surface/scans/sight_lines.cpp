#include "engine/surface/scans/sight_lines.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <span>
#include <vector>

#include "engine/geometry/statistics.hpp"
#include "engine/surface/surface.hpp"

namespace certalign::surface {
namespace {

/// A scan about a place that may be its viewpoint, in voxels.
struct View {
  std::vector<Eigen::Vector3f> returns;
  std::vector<Eigen::Vector3f> points;
  std::vector<Eigen::Vector3f> normals;

  std::size_t sampled() const { return std::min<std::size_t>(points.size(), 2000); }
};

/// A scanner's points crowd near it, so they lie nearer than an even sample of the same surface.
bool crowds_near(const View& view) {
  const auto mean_log_range = [](std::span<const Eigen::Vector3f> points) {
    double sum = 0.0;
    const std::vector<std::uint32_t> sample = sample_indices(points.size(), 2000);
    for (const std::uint32_t at : sample) {
      sum += std::log(1.0F + points[at].norm());
    }
    return sum / static_cast<double>(sample.size());
  };
  return mean_log_range(view.points) - mean_log_range(view.returns) > 0.07;
}

/// A downsampled sweep has an even density, but still ranges from very near to very far. A model
/// about its own middle does not.
bool trails_off(const View& view) {
  std::vector<double> ranges;
  for (const Eigen::Vector3f& point : std::span(view.points).first(view.sampled())) {
    ranges.push_back(point.norm());
  }
  const double median = quantile(ranges, 0.5);
  return quantile(ranges, 0.95) > 1.8 * median && quantile(ranges, 0.01) < 0.3 * median;
}

/// A camera at rest records nothing at a glancing angle.
bool faces_the_viewpoint(const View& view) {
  std::vector<double> cosines;
  for (std::size_t at = 0; at < view.sampled(); ++at) {
    if (!view.normals[at].isZero(0.0F)) {
      cosines.push_back(std::abs(view.normals[at].dot(view.points[at].normalized())));
    }
  }
  return 2 * cosines.size() > view.sampled() && quantile(cosines, 0.1) > 0.24;
}

/// From the true viewpoint, the rays that meet a piece of surface end on it.
double hidden_share(const View& view) {
  constexpr float clearance = 1.5F;
  std::array<Eigen::ArrayXf, 3> ends;
  for (int axis = 0; axis < 3; ++axis) {
    ends[axis].resize(std::ssize(view.returns));
    std::ranges::transform(view.returns, ends[axis].begin(),
                           [axis](const Eigen::Vector3f& end) { return end[axis]; });
  }
  Eigen::ArrayXf along(ends[0].size());
  Eigen::ArrayXf outside(ends[0].size());
  double discs = 0.0;
  double pierced = 0.0;
  for (std::size_t disc = 0; disc < view.sampled() && discs < 100.0; ++disc) {
    const Eigen::Vector3f& centre = view.points[disc];
    const float depth = centre.dot(view.normals[disc]);
    if (std::abs(depth) < 0.2F * centre.norm() || depth == 0.0F) {
      continue;
    }
    const Eigen::Vector3f per_depth = view.normals[disc] / depth;
    along = ends[0] * per_depth.x() + ends[1] * per_depth.y() + ends[2] * per_depth.z();
    outside = (ends[0] - along * centre.x()).square() + (ends[1] - along * centre.y()).square() +
              (ends[2] - along * centre.z()).square() - 0.36F * along.square();
    double met = 0.0;
    double passed = 0.0;
    for (Eigen::Index ray = 0; ray < along.size(); ++ray) {
      if (outside[ray] < 0.0F && along[ray] > 0.0F) {
        const float beyond = (along[ray] - 1.0F) * std::abs(depth);
        met += beyond > -clearance ? 1.0 : 0.0;
        passed += beyond > clearance ? 1.0 : 0.0;
      }
    }
    discs += met > 0.0 ? 1.0 : 0.0;
    pierced += passed / std::max(met, 1.0);
  }
  return discs < 20.0 ? 1.0 : pierced / discs;
}

constexpr int image_side = 128;
constexpr float no_depth = std::numeric_limits<float>::infinity();

/// The share of pixels with a depth, between the first and the last of each row and column.
double filled_share(const Eigen::ArrayXXf& depths) {
  double filled = 0.0;
  double spanned = 0.0;
  const auto add = [&](const auto& line) {
    int first = image_side;
    int last = -1;
    for (int at = 0; at < image_side; ++at) {
      if (line[at] < no_depth) {
        filled += 1.0;
        first = std::min(first, at);
        last = at;
      }
    }
    spanned += std::max(0, last - first + 1);
  };
  for (int line = 0; line < image_side; ++line) {
    add(depths.row(line));
    add(depths.col(line));
  }
  return filled / std::max(spanned, 1.0);
}

/// Of the depth image from `eye`: the share that is filled, less the share of points that is
/// hidden.
double image_quality(const View& view, const Vector3& eye, const Extent& extent) {
  const double distance = (extent.centre - eye).norm();
  const Eigen::Matrix3f to_camera =
      basis_about((extent.centre - eye) / distance).transpose().cast<float>();
  const auto per_pixel =
      static_cast<float>(distance / std::max(1.3, 5.0 * extent.radius / image_side));
  Eigen::ArrayXXf depths = Eigen::ArrayXXf::Constant(image_side, image_side, no_depth);
  std::vector<std::pair<int, float>> drawn;
  for (std::size_t at = 0; at < view.points.size(); ++at) {
    const Eigen::Vector3f ray = view.points[at] - eye.cast<float>();
    const Eigen::Vector3f seen = to_camera * ray;
    const Eigen::Array2f pixel =
        seen.head<2>().array() * (per_pixel / seen.z()) + 0.5F * image_side;
    if (seen.z() > 0.0F && (pixel >= 0.0F).all() && (pixel < float{image_side}).all()) {
      const int index = static_cast<int>(pixel.x()) + image_side * static_cast<int>(pixel.y());
      const float range = ray.norm();
      depths(index) = std::min(depths(index), range);
      // A slanted surface spans a range of depths within one pixel.
      const float slant = std::max(0.15F, std::abs(view.normals[at].dot(ray)) / range);
      drawn.emplace_back(index, range - 2.0F / slant - 1.0F);
    }
  }
  const auto hidden = std::ranges::count_if(
      drawn, [&](const auto& point) { return point.second > depths(point.first); });
  return filled_share(depths) -
         static_cast<double>(hidden) / (static_cast<double>(drawn.size()) + 1.0);
}

/// A camera that moved a little does record glancing surfaces. But shadows open, and surfaces
/// overlap, in the depth image from any place beside it.
bool has_the_best_image(const View& view, const Extent& extent) {
  constexpr int places = 6;
  const Matrix3 axes = basis_about(extent.centre.normalized());
  double beside = 0.0;
  for (int place = 0; place < places; ++place) {
    const double angle = 2.0 * std::numbers::pi * place / places;
    const Vector3 side = axes * Vector3(std::cos(angle), std::sin(angle), 0.0);
    beside += image_quality(view, 0.45 * extent.centre.norm() * side, extent) / places;
  }
  return image_quality(view, Vector3::Zero(), extent) > beside + 0.04;
}

/// Whether a scanner could have recorded this surface from this place. `returns` are some of the
/// scan's own points, and `surface` is the same scan, downsampled and in random order.
///
/// A lidar's points crowd near it, or trail off far from it. A camera stands back from what it
/// records. In both cases the points hardly hide each other.
bool is_plausible_viewpoint(const Vector3& viewpoint, std::span<const Vector3> returns,
                            std::span<const OrientedPoint> surface, double voxel) {
  View view;
  for (const Vector3& point : sample_of(returns, 12'000)) {
    // Scanners write a missing return as the viewpoint itself, or as a huge number.
    if (const Vector3 end = (point - viewpoint) / voxel; end.norm() > 1.0 && end.norm() < 1e6) {
      view.returns.emplace_back(end.cast<float>());
    }
  }
  std::vector<Vector3> places;
  for (const OrientedPoint& point : surface) {
    places.emplace_back((point.point - viewpoint) / voxel);
    view.points.emplace_back(places.back().cast<float>());
    view.normals.emplace_back(point.normal.cast<float>());
  }
  if (view.returns.empty() || view.points.empty()) {
    return false;
  }
  // Foliage hides much of itself from any place, so a sweep is allowed more than a photograph.
  if (crowds_near(view)) {
    return hidden_share(view) < 0.25;
  }
  const Extent extent = extent_of(places);
  if (extent.centre.norm() < extent.radius) {
    return trails_off(view) && hidden_share(view) < 0.18;
  }
  return hidden_share(view) < 0.16 &&
         (faces_the_viewpoint(view) || has_the_best_image(view, extent));
}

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
    // The faces lie one below the other, and four bins make one.
    auto finer = maps_.back().begin();
    for (int row = 0; row < 12 * side; ++row) {
      for (int column = 0; column < 2 * side; ++column) {
        if (const std::uint32_t ray = *finer++; ray != no_ray) {
          keep_shorter(coarser[row / 2 * side + column / 2], ray);
        }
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
