#pragma once

#include <cstddef>

#include "engine/geometry/correspondences.hpp"
#include "engine/matching/fpfh.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surface/downsampling/downsampled_cloud.hpp"

namespace certalign::matching {

struct MatchOptions {
  FeatureOptions features;
  /// Beyond this the closest descriptors are kept: the solvers' memory grows with the square.
  std::size_t most_pairs = 10'000;
};

/// Pairs the points whose FPFH descriptors are mutually nearest. Stop throws Cancelled.
Correspondences match_clouds(const surface::DownsampledCloud& source,
                             const surface::DownsampledCloud& target,
                             const MatchOptions& options = {}, const RunControl& control = {});

/// The same with descriptors that are already known.
Correspondences match_features(const surface::DownsampledCloud& source, const Features& from,
                               const surface::DownsampledCloud& target, const Features& to,
                               const MatchOptions& options = {}, const RunControl& control = {});

}  // namespace certalign::matching
