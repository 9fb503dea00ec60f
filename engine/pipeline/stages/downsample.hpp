#pragma once

#include <memory>
#include <optional>

#include "engine/matching/fpfh.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surface/scans/surface_pair.hpp"

namespace certalign::pipeline {

struct DownsamplingInputs {
  std::shared_ptr<const Cloud> source;
  std::shared_ptr<const Cloud> target;
  std::optional<double> voxel;
  double scale = 1.0;  ///< The guess at target lengths over source lengths.

  bool operator==(const DownsamplingInputs&) const = default;
};

struct Scans {
  DownsamplingInputs inputs;
  surface::ScanPair downsampled;
  std::shared_ptr<const surface::SurfacePair> surfaces;
  /// The downsampled clouds' descriptors, where a scan meets many others. Otherwise null.
  std::shared_ptr<const matching::Features> source_features;
  std::shared_ptr<const matching::Features> target_features;

  /// The suggested threshold. It is two voxels, because the points of a true pair are the means of
  /// cubes that do not line up.
  double threshold() const { return 2.0 * downsampled.target.voxel(); }
};

/// Throws as `prepare_scans` does.
std::shared_ptr<const Scans> downsample_scans(const DownsamplingInputs& inputs,
                                              const RunControl& control);

}  // namespace certalign::pipeline
