#include "engine/assess/chance.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"

namespace certalign::assess {
namespace {

// Lengths here are in inlier thresholds.

/// Smaller residuals earn nothing more: rounded or repeated coordinates give them too.
constexpr double least_fit_radius = 0.3;

/// The size of the unit ball that holds an inlier of a point, a line and a plane.
constexpr std::array inlier_volumes{4.0 / 3.0 * std::numbers::pi, std::numbers::pi, 2.0};

/// For each kind of primitive, the smallest residuals of wrong pairings under the pose.
class WrongPairings {
 public:
  WrongPairings(const Correspondences& pairs, const Pose& pose, double threshold) {
    const std::size_t count = pairs.size();
    const std::size_t shifts = std::min(count - 1, 200'000 / count + 1);
    Correspondences shuffled = pairs;
    std::array<double, 3> limits{};
    limits.fill(std::numeric_limits<double>::infinity());
    for (std::size_t turn = 0; turn < shifts; ++turn) {
      const std::size_t shift = 1 + (2 * turn + 1) * (count - 1) / (2 * shifts);
      std::ranges::rotate_copy(pairs.source,
                               pairs.source.begin() + static_cast<std::ptrdiff_t>(shift),
                               shuffled.source.begin());
      for (std::size_t pair = 0; pair < count; ++pair) {
        const auto kind = static_cast<std::size_t>(pairs.primitive(pair));
        const double squared = rescaled_squared_residual(shuffled, pair, pose, threshold);
        trials_.at(kind) += 1.0;
        if (squared <= limits.at(kind)) {
          residuals_.at(kind).push_back(std::sqrt(squared) / threshold);
        }
      }
      // After the first turn, most residuals are known to be too large to keep.
      for (std::size_t kind = 0; kind < residuals_.size(); ++kind) {
        if ((turn == 0 || turn + 1 == shifts) && keep_smallest(residuals_.at(kind))) {
          limits.at(kind) = std::pow(threshold * residuals_.at(kind).back(), 2);
        }
      }
    }
  }

  /// The probability that a wrong pairing has a residual under `radius`. Too few may come that
  /// close to count, so the share within each wider radius is scaled down, and the largest taken.
  double rate_within(std::size_t kind, double radius) const {
    const int dimensions = constraint_count(static_cast<Primitive>(kind));
    double most = 0.0;
    double within = 1.0;  // One more than were seen, since so few give only a rough count.
    for (const double residual : residuals_.at(kind)) {
      within += 1.0;
      most = std::max(
          most, residual <= radius ? within : within * std::pow(radius / residual, dimensions));
    }
    return std::clamp(most / trials_.at(kind), 1e-100, 1.0);
  }

 private:
  /// Whether any were dropped.
  static bool keep_smallest(std::vector<double>& residuals) {
    constexpr std::ptrdiff_t beyond_threshold = 64;
    const std::ptrdiff_t kept = std::min(
        std::ssize(residuals),
        beyond_threshold + std::ranges::count_if(residuals, [](double one) { return one < 1.5; }));
    std::ranges::nth_element(residuals, residuals.begin() + kept);
    const bool drops = kept < std::ssize(residuals);
    residuals.resize(static_cast<std::size_t>(kept));
    std::ranges::sort(residuals);
    return drops;
  }

  std::array<std::vector<double>, 3> residuals_;
  std::array<double, 3> trials_{};
};

/// Sums over the inliers that fit within some share of the threshold.
struct InlierSums {
  std::array<double, 3> counts{};  ///< By kind of primitive.
  double constraints = 0.0;
  double squared_residuals = 0.0;
  double log_subsets = 0.0;  ///< How many ways there are to choose so many.
  double radius = 0.0;       ///< The RMS distance of the moved sources from their centroid.
};

InlierSums sums_within(const Correspondences& pairs, const Pose& pose, const PairList& inliers,
                       double threshold, double share) {
  InlierSums sums;
  double count = 0.0;
  Vector3 sum = Vector3::Zero();
  double squares = 0.0;
  for (const PairIndex pair : inliers) {
    const double squared =
        rescaled_squared_residual(pairs, pair, pose, threshold) / (threshold * threshold);
    if (squared > share * share) {
      continue;
    }
    sums.counts.at(static_cast<std::size_t>(pairs.primitive(pair))) += 1.0;
    sums.constraints += constraint_count(pairs.primitive(pair));
    sums.squared_residuals += squared;
    sums.log_subsets += std::log((static_cast<double>(pairs.size()) - count) / (count + 1.0));
    count += 1.0;
    const Vector3 offset = pairs.source[pair] - pairs.source[inliers.front()];
    sum += offset;
    squares += offset.squaredNorm();
  }
  if (count > 0.0) {
    const double variance = std::max(0.0, squares / count - (sum / count).squaredNorm());
    sums.radius = pose.scale * std::sqrt(variance) / threshold;
  }
  return sums;
}

/// Random targets fit if they fall near the surface that the poses sweep out in the space of all
/// their constraints. The probability is their density, times the area of that surface, times the
/// volume of a ball in the spare dimensions that holds the residuals.
double log_chance_of(const InlierSums& sums, const WrongPairings& wrong, Motion motion) {
  const double freedom = degrees_of_freedom(motion);
  const double spare = sums.constraints - freedom;
  if (spare <= 0.0) {
    return 0.0;
  }
  double log_volume = 0.0;
  for (std::size_t kind = 0; kind < inlier_volumes.size(); ++kind) {
    log_volume += sums.counts.at(kind) * std::log(inlier_volumes.at(kind));
  }
  // The radius at which a ball for each inlier has that volume, by Stirling's formula.
  const double ball_side =
      std::sqrt(2.0 * std::numbers::pi * std::numbers::e * sums.squared_residuals / spare) /
      std::pow(std::numbers::pi * spare, 0.5 / spare);
  const double inlier_side = std::exp(log_volume / sums.constraints);
  const double fit_radius = std::max(least_fit_radius, ball_side / inlier_side);

  double log_rates = 0.0;
  for (std::size_t kind = 0; kind < inlier_volumes.size(); ++kind) {
    if (sums.counts.at(kind) > 0.0) {
      log_rates += sums.counts.at(kind) * std::log(wrong.rate_within(kind, fit_radius));
    }
  }
  const double log_rate = log_rates / sums.constraints;  // For one constraint.

  // A translation ranges over the targets' spread, which cancels one factor of their density. A
  // rotation or a scale moves the inliers by a few times their own radius. Where targets coincide,
  // as the points of one plane do, so high a density holds for few poses.
  const double density = std::exp(log_rate) / (fit_radius * inlier_side);
  const double angles = motion == Motion::rotation ? freedom : freedom - 3.0;
  const double log_area = 0.5 * freedom * std::log(sums.constraints / 3.0) +
                          angles * std::log(std::clamp(3.5 * sums.radius * density, 1.0, 10.0));
  return sums.log_subsets + log_area + spare * log_rate;
}

/// A rotation keeps lengths. If most points have one length, as unit vectors do, wrong pairings
/// agree in it too. Only the directions then count, so each target becomes a line through the
/// origin.
Correspondences without_common_length(Correspondences pairs, double threshold) {
  std::size_t agreeing = 0;
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    const double difference =
        pairs.source[(pair + 1) % pairs.size()].norm() - pairs.target[pair].norm();
    agreeing += std::abs(difference) <= pairs.bound(pair, threshold) ? 1 : 0;
  }
  if (2 * agreeing <= pairs.size() || pairs.has_lines_or_planes()) {
    return pairs;
  }
  pairs.primitives.assign(pairs.size(), Primitive::line);
  pairs.directions.clear();
  for (const Vector3& target : pairs.target) {
    pairs.directions.push_back(target.normalized());
  }
  return pairs;
}

}  // namespace

double log_chance_poses(const Correspondences& given, const Pose& pose, const PairList& inliers,
                        double threshold, Motion motion) {
  const Correspondences pairs =
      motion == Motion::rotation ? without_common_length(given, threshold) : given;
  if (constraint_count(pairs, inliers) <= degrees_of_freedom(motion)) {
    return 0.0;
  }
  const WrongPairings wrong(pairs, pose, threshold);
  // An outlier that falls just inside the threshold must not hide a close fit of the others.
  double least = 0.0;
  for (const double share : {1.001, 0.7}) {
    least = std::min(
        least, log_chance_of(sums_within(pairs, pose, inliers, threshold, share), wrong, motion));
  }
  // Any number of inliers might have come up.
  return std::log(static_cast<double>(pairs.size())) + least;
}

}  // namespace certalign::assess
