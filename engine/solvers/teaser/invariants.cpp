#include "engine/solvers/teaser/invariants.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

#include "engine/geometry/random.hpp"

namespace certalign::solvers {
namespace {

/// Steps between looks at the control.
constexpr std::ptrdiff_t voting_batch = 1 << 17;

struct VoteBoundary {
  double place;
  std::uint32_t vote;
  bool closes;

  bool operator<(const VoteBoundary& other) const {
    return place != other.place ? place < other.place : !closes && other.closes;
  }
};

std::vector<VoteBoundary> boundaries_of(std::span<const Vote> votes) {
  std::vector<VoteBoundary> boundaries;
  boundaries.reserve(2 * votes.size());
  for (std::uint32_t vote = 0; vote < votes.size(); ++vote) {
    boundaries.push_back({votes[vote].value - votes[vote].radius, vote, false});
    boundaries.push_back({votes[vote].value + votes[vote].radius, vote, true});
  }
  return boundaries;
}

bool sort_boundaries(std::span<VoteBoundary> boundaries, const RunControl& control) {
  if (std::ssize(boundaries) <= voting_batch) {
    std::sort(boundaries.begin(), boundaries.end());
    return true;
  }
  const std::size_t half = boundaries.size() / 2;
  if (control.should_stop() || !sort_boundaries(boundaries.first(half), control) ||
      !sort_boundaries(boundaries.subspan(half), control)) {
    return false;
  }
  std::inplace_merge(boundaries.begin(), boundaries.begin() + std::ssize(boundaries) / 2,
                     boundaries.end());
  return true;
}

/// The votes whose intervals hold the sweep's place, and their weighted sums about that place.
/// Running sums lose digits, so they are summed afresh whenever a vote that dwarfed the rest has
/// left, and whenever that costs no more than the steps since the last time.
class Consensus {
 public:
  explicit Consensus(std::span<const Vote> votes) : votes_(votes), slots_(votes.size()) {}

  void cross(const VoteBoundary& boundary) {
    const double shift = members_.empty() ? 0.0 : boundary.place - place_;
    place_ = boundary.place;
    squares_ += shift * (shift * weight_ - 2.0 * offsets_);
    offsets_ -= shift * weight_;
    if (boundary.closes) {
      slots_[members_.back()] = slots_[boundary.vote];
      members_[slots_[boundary.vote]] = members_.back();
      members_.pop_back();
    } else {
      slots_[boundary.vote] = static_cast<std::uint32_t>(members_.size());
      members_.push_back(boundary.vote);
    }
    accumulate(votes_[boundary.vote], boundary.closes ? -1.0 : 1.0);
    peak_weight_ = std::max(peak_weight_, weight_);
    if (weight_ < 1e-5 * peak_weight_ || ++steps_ > 4 * members_.size() + 16) {
      sum_afresh();
    }
  }

  bool empty() const { return members_.empty(); }
  double estimate() const { return place_ + offsets_ / weight_; }

  /// With exactly these as the inliers: never below the estimate's true cost, and equal to it for
  /// the optimum's own consensus.
  double cost() const {
    return squares_ - offsets_ * offsets_ / weight_ +
           static_cast<double>(votes_.size() - members_.size());
  }

 private:
  void accumulate(const Vote& vote, double sign) {
    const double weight = sign / (vote.radius * vote.radius);
    const double offset = vote.value - place_;
    weight_ += weight;
    offsets_ += weight * offset;
    squares_ += weight * offset * offset;
  }

  void sum_afresh() {
    weight_ = offsets_ = squares_ = 0.0;
    for (const std::uint32_t member : members_) {
      accumulate(votes_[member], 1.0);
    }
    peak_weight_ = weight_;
    steps_ = 0;
  }

  std::span<const Vote> votes_;
  std::vector<std::uint32_t> members_;
  std::vector<std::uint32_t> slots_;  ///< Where each vote stands among the members.
  double place_ = 0.0;
  double weight_ = 0.0;
  double offsets_ = 0.0;
  double squares_ = 0.0;
  double peak_weight_ = 0.0;
  std::size_t steps_ = 0;
};

}  // namespace

std::optional<double> adaptive_vote(std::span<const Vote> votes, const RunControl& control) {
  std::vector<VoteBoundary> boundaries = boundaries_of(votes);
  if (!sort_boundaries(boundaries, control)) {
    return std::nullopt;
  }
  Consensus consensus(votes);
  double estimate = 0.0;
  double least_cost = std::numeric_limits<double>::infinity();
  std::ptrdiff_t crossed = 0;
  for (const VoteBoundary& boundary : boundaries) {
    if (++crossed % voting_batch == 0 && control.should_stop()) {
      return std::nullopt;
    }
    consensus.cross(boundary);
    if (!consensus.empty() && consensus.cost() < least_cost) {
      least_cost = consensus.cost();
      estimate = consensus.estimate();
    }
  }
  return estimate;
}

std::optional<double> consensus_vote(std::span<const Vote> votes, const RunControl& control) {
  std::vector<VoteBoundary> boundaries = boundaries_of(votes);
  if (!sort_boundaries(boundaries, control)) {
    return std::nullopt;
  }
  double estimate = 0.0;
  int open = 0;
  int most_open = 0;
  for (std::size_t next = 1; next < boundaries.size(); ++next) {
    open += boundaries[next - 1].closes ? -1 : 1;
    if (open > most_open) {
      most_open = open;
      estimate = (boundaries[next - 1].place + boundaries[next].place) / 2.0;
    }
  }
  return estimate;
}

namespace {

struct ScaledDifference {
  Vector3 source;
  Vector3 target;
};

ScaledDifference scaled_difference(const Correspondences& pairs, const PairLink& link) {
  const auto [first, second] = link;
  if (first == second) {
    const double bound = pairs.bound(first, 1.0);
    return {pairs.source[first] / bound, pairs.target[first] / bound};
  }
  const double bound = pairs.bound(first, 1.0) + pairs.bound(second, 1.0);
  return {(pairs.source[second] - pairs.source[first]) / bound,
          (pairs.target[second] - pairs.target[first]) / bound};
}

}  // namespace

std::vector<PairLink> link_pairs(PairList pairs, std::size_t most_links, std::uint64_t seed) {
  // Neighbours in a file are often neighbours in space, and their differences mostly noise.
  Random random(seed);
  for (std::size_t left = pairs.size(); left > 1; --left) {
    std::swap(pairs[left - 1], pairs[random.index(left)]);
  }
  std::vector<PairLink> links;
  for (std::size_t skip = 1; skip < pairs.size(); ++skip) {
    if (skip > 1 && links.size() + pairs.size() - skip > most_links) {
      break;
    }
    for (std::size_t place = skip; place < pairs.size(); ++place) {
      links.push_back({pairs[place - skip], pairs[place]});
    }
  }
  return links;
}

std::vector<Vote> scale_votes(const Correspondences& pairs, const std::vector<PairLink>& links) {
  std::vector<Vote> votes;
  votes.reserve(links.size());
  for (const PairLink& link : links) {
    const ScaledDifference difference = scaled_difference(pairs, link);
    if (const double length = difference.source.norm(); length > 1e-9) {
      votes.push_back({.value = difference.target.norm() / length, .radius = 1.0 / length});
    }
  }
  return votes;
}

RotationMeasurements rotation_measurements(const Correspondences& pairs,
                                           const std::vector<PairLink>& links) {
  RotationMeasurements measurements;
  for (const PairLink& link : links) {
    const ScaledDifference difference = scaled_difference(pairs, link);
    if (std::abs(difference.source.norm() - difference.target.norm()) <= 1.0) {
      measurements.vectors.add(difference.source, difference.target);
      measurements.links.push_back(link);
    }
  }
  return measurements;
}

}  // namespace certalign::solvers
