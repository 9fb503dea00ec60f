#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::solvers {

/// A measurement of a scalar, which if it is an inlier lies within `radius` of the truth.
struct Vote {
  double value = 0.0;
  double radius = 1.0;  ///< Positive.
};

/// The estimate with the least sum of min(((estimate - value) / radius)^2, 1), exactly, in one
/// sorted sweep. Zero for no votes.
/// Empty if the control stopped it, which it can only do when the votes are many.
std::optional<double> adaptive_vote(std::span<const Vote> votes, const RunControl& control = {});

/// The middle of the first stretch that the most votes reach. Otherwise as `adaptive_vote`.
std::optional<double> consensus_vote(std::span<const Vote> votes, const RunControl& control = {});

/// Two pairs, whose difference does not depend on the translation.
struct PairLink {
  PairIndex first = 0;
  PairIndex second = 0;
};

/// A graph over some pairs: a chain through them in random order, then links that skip ever more
/// of that chain, until the graph is complete or another round would exceed `most_links`.
std::vector<PairLink> link_pairs(PairList pairs, std::size_t most_links, std::uint64_t seed);

/// Ratios of lengths, which depend on the scale alone.
std::vector<Vote> scale_votes(const Correspondences& pairs, const std::vector<PairLink>& links);

/// Vectors that only a rotation relates, each divided by its noise bound so that its threshold
/// is 1. Those whose lengths disagree are left out: they cost 1 at every rotation.
struct RotationMeasurements {
  Correspondences vectors;
  std::vector<PairLink> links;  ///< Where each came from.
};

/// A link from a pair to itself measures from the origin, for a motion without translation.
RotationMeasurements rotation_measurements(const Correspondences& pairs,
                                           const std::vector<PairLink>& links);

}  // namespace certalign::solvers
