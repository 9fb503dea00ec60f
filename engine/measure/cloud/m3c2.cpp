#include "engine/measure/cloud/m3c2.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "engine/run/blocks.hpp"

namespace certalign::measure {
namespace {

constexpr std::size_t fewest_in_cylinder = 12;

/// A cloud's points about where a cylinder's axis meets it, in the target's frame.
class Crossing {
 public:
  Crossing(const Facets& cloud, const Pose& pose, const Vector3& place, const Vector3& axis) {
    std::array<std::uint32_t, 32> near{};
    for (const std::uint32_t index :
         std::span(near).first(cloud.nearest_few(pose.inverse()(place), near))) {
      const Vector3 offset = pose(cloud.point(index)) - place;
      const double height = offset.dot(axis);
      points_.at(count_++) = {offset.squaredNorm() - height * height, height};
    }
    std::ranges::sort(std::span(points_).first(count_));
  }

  double squared_radius() const {
    return points_.at(std::min(count_, fewest_in_cylinder) - 1).first;
  }

  struct Mean {
    double height = 0.0;
    double variance = 0.0;  ///< Of that mean.
  };

  Mean within(double squared_radius) const {
    double count = 0.0;
    double sum = 0.0;
    double squares = 0.0;
    for (const auto& [aside, height] : std::span(points_).first(count_)) {
      if (aside <= squared_radius) {
        count += 1.0;
        sum += height;
        squares += height * height;
      }
    }
    return {sum / count, (squares - sum * sum / count) / (std::max(count - 1.0, 1.0) * count)};
  }

 private:
  std::array<std::pair<double, double>, 32> points_{};
  std::size_t count_ = 0;
};

std::pair<double, double> change_at(const Vector3& point, const Distance& own,
                                    const SurfaceDistance& surface_distance, const Pose& pose) {
  if (surface_distance.target() == nullptr) {
    // A plane through a dozen points takes up this much of their scatter.
    constexpr double fitted_share = 0.83;
    return {own.value, 1.96 * pose.scale * surface_distance.source().noise() / fitted_share};
  }
  const Vector3 moved = pose(point);
  const Crossing source(surface_distance.source(), pose, moved, own.normal);
  const Crossing target(*surface_distance.target(), {}, moved - own.value * own.normal, own.normal);
  const double squared_radius = std::max(source.squared_radius(), target.squared_radius());
  const Crossing::Mean here = source.within(squared_radius);
  const Crossing::Mean there = target.within(squared_radius);
  // Student's t for two dozen points.
  return {own.value + here.height - there.height,
          2.07 * std::sqrt(std::max(0.0, here.variance + there.variance))};
}

}  // namespace

Changes changes_at(std::span<const Vector3> points, const SurfaceDistance& surface_distance,
                   const Pose& pose, const RunControl& control) {
  const std::vector unknown(points.size(), std::numeric_limits<float>::quiet_NaN());
  Changes changes{unknown, unknown};
  for_each_block(points.size(), 512, control, [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      if (const Distance own = surface_distance.distance_of(points[at], pose);
          own.coverage == Coverage::measured) {
        const auto [distance, level] = change_at(points[at], own, surface_distance, pose);
        changes.distances[at] = static_cast<float>(distance);
        changes.levels_of_detection[at] = static_cast<float>(level);
      }
    }
  });
  return changes;
}

}  // namespace certalign::measure
