#include "engine/surface/downsampling/suggest_voxel.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/base/errors.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"

namespace certalign::surface {
namespace {

/// Enough for a small overlap to hold dozens of true matches; matching costs the square of it.
constexpr double wanted_points = 6000.0;
constexpr std::size_t voxel_sample_size = 40'000;
/// A grid that merges almost nothing is finer than the scan, and its neighbourhoods are empty.
constexpr double most_kept_share = 0.75;

struct Occupancy {
  Occupancy(std::span<const Vector3> points, double scale)
      : sample(sample_of(points, voxel_sample_size)) {
    for (Vector3& point : sample) {
      point *= scale;
    }
    extent = extent_of(sample);
    if (extent.radius <= 0.0 && !sample.empty()) {
      extent.radius = bounding_box(sample).diagonal().norm();
    }
    if (!std::isnormal(extent.radius)) {
      throw NoPoseError("A cloud has no two distinct points, so it has no shape to match.");
    }
    merge_repeats();
  }

  /// Points listed twice, or measured again by a scanner at rest, would make a sparse cloud look
  /// dense. They show as a count that stays level while the voxel grows.
  void merge_repeats() {
    const auto means_at = [this](double share) {
      return *voxel_means(sample, VoxelGrid::about(extent.centre, share * extent.radius));
    };
    std::vector<Vector3> merged = means_at(1.0 / 150.0);
    if (10 * merged.size() < 7 * sample.size() && 2 * means_at(1.0 / 40.0).size() > merged.size()) {
      sample = std::move(merged);
    }
  }

  double count_at(double voxel) const {
    return static_cast<double>(voxel_means(sample, VoxelGrid::about(extent.centre, voxel))->size());
  }
  double most() const { return most_kept_share * static_cast<double>(sample.size()); }

  std::vector<Vector3> sample;
  Extent extent;
};

}  // namespace

double suggest_voxel(std::span<const Vector3> source, std::span<const Vector3> target,
                     double scale) {
  const Occupancy first(source, scale);
  const Occupancy second(target, 1.0);
  // Above 1, the voxel is too small.
  const auto excess_at = [&](double voxel) {
    const double first_count = first.count_at(voxel);
    const double second_count = second.count_at(voxel);
    const double crowding = std::max(first_count / first.most(), second_count / second.most());
    // The count of a sparse cloud hardly answers to the voxel, hence the power.
    return std::max(std::sqrt(first_count * second_count) / wanted_points, std::pow(crowding, 2.0));
  };

  const double start = std::sqrt(first.extent.radius) * std::sqrt(second.extent.radius) / 25.0;
  double voxel = start;
  for (int round = 0; round < 12; ++round) {
    // A surface's count falls with the square of the voxel, and a lidar sweep's more slowly.
    const double step = std::pow(excess_at(voxel), 0.6);
    // Repeated points can keep any grid from filling up.
    voxel = std::max(voxel * step, start / 8.0);
    if (std::abs(step - 1.0) < 0.08) {
      break;
    }
  }
  return rounded_length(voxel);
}

}  // namespace certalign::surface
