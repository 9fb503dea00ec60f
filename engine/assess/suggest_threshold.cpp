#include "engine/assess/suggest_threshold.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/search/quick_pose.hpp"

namespace certalign::assess {
namespace {

/// Exact pairs have no noise to measure. This share of their size stands in for it.
constexpr double least_noise_share = 1e-4;

/// The smallest residuals under one pose.
struct Consensus {
  Pose pose;
  std::vector<double> sorted;  ///< All the residuals.
  std::size_t count = 0;
  double log_chance = std::numeric_limits<double>::infinity();

  double edge() const { return sorted[count - 1]; }
  std::size_t count_within(double limit) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(sorted, limit) - sorted.begin());
  }
};

double size_of(const std::vector<Vector3>& points) {
  for (const double size :
       {extent_of(points).radius, bounding_box(points).diagonal().norm(), points.front().norm()}) {
    if (std::isnormal(size)) {
      return size;
    }
  }
  return 1.0;
}

/// A wrong pair falls within r of its target with a probability near (r / size)^2 if the points lie
/// on surfaces. The count that this makes least likely is the consensus.
Consensus consensus_of(const Correspondences& pairs, const Pose& pose, double size,
                       double absorbed_pairs, double exponent) {
  Consensus best{.pose = pose, .sorted = residuals(pairs, pose), .count = pairs.size()};
  std::ranges::sort(best.sorted);
  double log_ways = 0.0;
  for (std::size_t count = 1; count <= pairs.size(); ++count) {
    log_ways +=
        std::log(static_cast<double>(pairs.size() - count + 1) / static_cast<double>(count));
    const double spare = static_cast<double>(count) - absorbed_pairs;
    const double share = std::max(best.sorted[count - 1] / size, least_noise_share);
    const double log_chance = log_ways + spare * exponent * std::log(share);
    if (spare > 0.0 && share < 1.0 && log_chance < best.log_chance) {
      best.count = count;
      best.log_chance = log_chance;
    }
  }
  return best;
}

double threshold_of(const Consensus& consensus) {
  const double median = consensus.sorted[consensus.count / 2];
  // Measurement noise ends, and then comes a gap. The threshold goes into the gap.
  const double wide = std::max(1.2 * consensus.edge(), 2.5 * median);
  const std::size_t beyond = consensus.count_within(1.5 * wide) - consensus.count;
  const bool ends = consensus.edge() < 3.0 * median && 10 * beyond < consensus.count;
  // A few dozen draws can have stragglers by luck, but a tail would not leave so wide a gap.
  const bool stands_alone = consensus.edge() < 5.0 * median &&
                            consensus.count_within(4.5 * wide) == consensus.count + beyond;
  if (consensus.count < 12 || ends || stands_alone) {
    return wide;
  }
  // The errors of feature matches tail off into near misses. Twice the median keeps their core.
  double threshold = consensus.edge();
  for (int round = 0; round < 20; ++round) {
    const std::size_t within = std::max(consensus.count_within(threshold), consensus.count / 2);
    threshold = 2.0 * consensus.sorted[within / 2];
  }
  return threshold;
}

}  // namespace

double suggest_threshold(const Correspondences& pairs, const MotionModel& model,
                         const RunControl& control) {
  if (pairs.empty()) {
    return 1.0;
  }
  if (!pairs.noise_bounds.empty()) {
    // `run_solver` refuses a bad bound, and says which.
    const bool valid = std::ranges::all_of(
        pairs.noise_bounds, [](double bound) { return bound > 0.0 && std::isfinite(bound); });
    return valid ? pairs.typical_bound(1.0) : size_of(pairs.target);
  }
  const Correspondences sample = pairs.subset(sample_indices(pairs.size(), 6000));
  const double size = size_of(model.motion == Motion::similarity ? sample.target : sample.source);
  const double constraints_each =
      constraint_count(sample, all_pairs(sample.size())) / static_cast<double>(sample.size());
  const auto consensus_at = [&](const Pose& pose) {
    return consensus_of(sample, pose, pose.scale * size_of(sample.source),
                        degrees_of_freedom(model.motion) / constraints_each,
                        std::min(2.0, constraints_each));
  };

  Consensus best;
  for (const double share : {0.1, 0.025, 0.006}) {
    const std::optional<Pose> pose =
        search::quick_pose(sample, share * size, model, control.silent());
    control.throw_if_cancelled();
    if (pose) {
      best = std::min(best, consensus_at(*pose), [](const Consensus& one, const Consensus& other) {
        return one.log_chance < other.log_chance;
      });
    }
  }
  if (best.log_chance >= 0.0) {
    return rounded_length(0.05 * size);
  }
  best = consensus_at(refit(sample, best.pose, 1.001 * best.edge(), model).pose);
  return rounded_length(std::max(threshold_of(best), 2.0 * least_noise_share * size));
}

}  // namespace certalign::assess
