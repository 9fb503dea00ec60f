#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surface/downsampling/downsampled_cloud.hpp"

namespace certalign::surface {

struct PreparedScan {
  std::shared_ptr<const Cloud> cloud;   ///< A sparse mesh's faces are sampled.
  std::shared_ptr<const Cloud> sorted;  ///< Its `sorted_sample`, from which to draw any other.
  DownsampledCloud downsampled;

  double voxel() const { return downsampled.grid.voxel; }
  /// All its points, downsampled. Empty if more than `most` would be left.
  std::optional<DownsampledCloud> downsampled_to(double size, std::size_t most,
                                                 const RunControl& control) const;
};

/// Two clouds downsampled for matching. Their voxels differ only if the scale is unknown.
struct ScanPair {
  PreparedScan source;
  PreparedScan target;
};

/// `voxel` is the target's, or empty to have one suggested. `scale` is the guess at target lengths
/// over source lengths. Throws UsageError for a voxel that
/// leaves too many points, and NoPoseError for a cloud with no shape.
ScanPair prepare_scans(const std::shared_ptr<const Cloud>& source,
                       const std::shared_ptr<const Cloud>& target, std::optional<double> voxel,
                       double scale, const RunControl& control = {});

}  // namespace certalign::surface
