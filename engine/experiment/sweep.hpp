#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::experiment {

/// Thresholds or voxels from `from` to `to`, both included, in equal ratios.
struct SweepRange {
  double from = 0.0;
  double to = 0.0;
  int steps = 12;
};

/// A quarter of the threshold to four times it.
SweepRange sweep_range_about(double threshold);

/// Half the voxel to twice it.
SweepRange voxel_range_about(double voxel);

struct SweepStep {
  double value = 0.0;  ///< The threshold or the voxel.
  Report report;
  /// How far the pose lies from the step before: the RMS distance between where the two put this
  /// step's inliers, in the files' units. Zero for the first step.
  double drift = 0.0;
  double drift_degrees = 0.0;
};

/// Steps `first` to `last`, both included, give one and the same clear pose.
struct StableRange {
  std::size_t first = 0;
  std::size_t last = 0;
  std::size_t suggested = 0;  ///< The step to adopt.
};

struct Sweep {
  std::vector<SweepStep> steps;
  std::optional<StableRange> stable;
};

/// Solves the pairs at each threshold, each under the settings' time limit. `control` gets one
/// stage, "sweep", and its fractions; `on_step` gets the sweep so far. After Stop the finished
/// steps are returned, or Cancelled is thrown if there are none. Throws UsageError for a bad range.
Sweep sweep_thresholds(const std::shared_ptr<const Correspondences>& pairs,
                       const Settings& settings, const SweepRange& range,
                       const RunControl& control = {},
                       const std::function<void(const Sweep&)>& on_step = {});

/// The same for voxels, each a whole registration.
Sweep sweep_voxels(const std::shared_ptr<const Cloud>& source,
                   const std::shared_ptr<const Cloud>& target, const Settings& settings,
                   const SweepRange& range, const RunControl& control = {},
                   const std::function<void(const Sweep&)>& on_step = {});

}  // namespace certalign::experiment
