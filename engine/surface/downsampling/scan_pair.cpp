#include "engine/surface/downsampling/scan_pair.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/mesh_sampling.hpp"
#include "engine/surface/downsampling/sorted_sample.hpp"
#include "engine/surface/downsampling/suggest_voxel.hpp"

namespace certalign::surface {
namespace {

/// Matching compares every point with every other, which takes seconds at this size.
constexpr std::size_t most_downsampled_points = 200'000;

bool downsample_both(ScanPair& scans, double voxel, double scale, const RunControl& control) {
  std::optional<DownsampledCloud> source = scans.source.downsampled_to(
      voxel / scale, most_downsampled_points, part_of_stage(control, 0.0, 0.5));
  std::optional<DownsampledCloud> target =
      scans.target.downsampled_to(voxel, most_downsampled_points, part_of_stage(control, 0.5, 1.0));
  if (!source || !target) {
    return false;
  }
  scans.source.downsampled = std::move(*source);
  scans.target.downsampled = std::move(*target);
  return true;
}

}  // namespace

std::optional<DownsampledCloud> PreparedScan::downsampled_to(double size, std::size_t most,
                                                             const RunControl& control) const {
  return downsample((sorted->size() == cloud->size() ? sorted : cloud)->points,
                    VoxelGrid::about(extent_of(sorted->points).centre, size), most, control);
}

ScanPair prepare_scans(const std::shared_ptr<const Cloud>& source,
                       const std::shared_ptr<const Cloud>& target, std::optional<double> voxel,
                       double scale, const RunControl& control) {
  if (source->points.empty() || target->points.empty()) {
    throw NoPoseError(std::string(source->points.empty() ? "The source" : "The target") +
                      " has no points.");
  }
  ScanPair scans{.source = {.cloud = with_sampled_faces(source, control)},
                 .target = {.cloud = with_sampled_faces(target, control)}};
  for_each_block(2, 1, control.silent(), [&](std::size_t side, std::size_t /*end*/) {
    PreparedScan& scan = side == 0 ? scans.source : scans.target;
    scan.sorted = sorted_sample(*scan.cloud, control);
  });
  if (voxel) {
    if (!downsample_both(scans, *voxel, scale, control)) {
      throw UsageError("A voxel of " + rounded_text(*voxel) + " leaves more than " +
                       count_text(most_downsampled_points) +
                       " points of a cloud. Choose a larger one, or leave it automatic.");
    }
    return scans;
  }
  double suggested = suggest_voxel(scans.source.sorted->points, scans.target.sorted->points, scale);
  while (!downsample_both(scans, suggested, scale, control)) {
    suggested = rounded_length(2.0 * suggested);
  }
  return scans;
}

}  // namespace certalign::surface
