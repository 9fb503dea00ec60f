#include "engine/search/anchor/anchor_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "engine/geometry/fitting/cost.hpp"

namespace certalign::search {
namespace {

/// Of a length, as a share of it.
constexpr double length_rounding = 1e-14;

// The leading bits of a float cut each doubling of the scale into 32 bins, with no logarithm.
constexpr unsigned bits_within_bin = 18;
constexpr std::uint32_t most_bins_together = 16;

std::uint32_t bin_of(double scale) {
  return std::bit_cast<std::uint32_t>(static_cast<float>(scale)) >> bits_within_bin;
}

double edge_of(std::uint32_t bin) { return std::bit_cast<float>(bin << bits_within_bin); }

std::array<float, 3> unit_floats(const Vector3& vector, double length) {
  const Vector3 unit = (length > 0.0 ? 1.0 / length : 0.0) * vector;
  return {static_cast<float>(unit.x()), static_cast<float>(unit.y()), static_cast<float>(unit.z())};
}

}  // namespace

AnchoredDifferences::AnchoredDifferences(const Correspondences& pairs, PairIndex anchor,
                                         std::span<const PairIndex> others)
    : pairs_(pairs), anchor_(anchor), others_(others), lengths_(others.size()) {
  for (std::size_t place = 0; place < others.size(); ++place) {
    lengths_[place] = {(pairs.source[others[place]] - pairs.source[anchor]).norm(),
                       (pairs.target[others[place]] - pairs.target[anchor]).norm()};
  }
}

std::vector<ScaleRange> AnchoredDifferences::likely_scales(const ScaleRange& range,
                                                           double cutoff) const {
  if (range.least == range.most) {
    return {range};
  }
  const std::uint32_t first = bin_of(range.least);
  std::vector<int> changes(bin_of(range.most) - first + 2);
  for (std::size_t place = 0; place < others_.size(); ++place) {
    const auto [from, to] = lengths_[place];
    const double slack =
        (std::numbers::sqrt2 + length_rounding) * pairs_.bound(others_[place], 1.0) +
        length_rounding * to;
    const double per_length = 1.0 / std::max(from, 1e-100);
    const double least = std::max(range.least, (to - slack) * per_length);
    const double most = std::min(range.most, (to + slack) * per_length);
    if (least <= most) {
      ++changes[bin_of(least) - first];
      --changes[bin_of(most) - first + 1];
    }
  }
  std::vector<ScaleRange> likely;
  int count = 0;
  std::uint32_t run = 0;
  for (std::uint32_t bin = first; bin - first + 1 < changes.size(); ++bin) {
    count += changes[bin - first];
    run = count > cutoff ? run % most_bins_together + 1 : 0;
    if (run == 1) {
      likely.push_back({.least = range.nearest((1.0 - 1e-6) * edge_of(bin))});
    }
    if (run > 0) {
      likely.back().most = range.nearest((1.0 + 1e-6) * edge_of(bin + 1));
    }
  }
  return likely;
}

std::vector<Difference> AnchoredDifferences::differences(const ScaleRange& scales,
                                                         bool all_inliers) const {
  std::vector<Difference> differences;
  differences.reserve(others_.size());
  for (std::size_t place = 0; place < others_.size(); ++place) {
    const PairIndex pair = others_[place];
    Difference difference{.pair = pair, .from = lengths_[place][0], .to = lengths_[place][1]};
    if (!pairs_.noise_bounds.empty()) {
      difference.weight = 1.0 / (pairs_.noise_bounds[pair] * pairs_.noise_bounds[pair]);
    }
    if (all_inliers) {
      const double apart = pairs_.bound(pair, 1.0) + pairs_.bound(anchor_, 1.0);
      difference.floor = static_cast<float>(1.0 - 0.5001 * difference.weight * apart * apart);
    }
    if (fit_to_scales(difference, scales)) {
      difference.term.source =
          unit_floats(pairs_.source[pair] - pairs_.source[anchor_], difference.from);
      difference.term.target =
          unit_floats(pairs_.target[pair] - pairs_.target[anchor_], difference.to);
      differences.push_back(difference);
    }
  }
  return differences;
}

bool fit_to_scales(Difference& difference, const ScaleRange& scales) {
  constexpr double float_rounding = 1e-5;
  const double residual = std::max(scales.least * difference.from - difference.to,
                                   difference.to - scales.most * difference.from);
  const double gap = std::max(0.0, residual - length_rounding * difference.to);
  const double firmness = (0.5 - float_rounding) * difference.weight;
  difference.term.top =
      static_cast<float>(std::max(-1e30, 1.0 + float_rounding - firmness * gap * gap));
  difference.term.stiffness =
      static_cast<float>(std::min(1e30, firmness * scales.least * difference.from * difference.to));
  return difference.term.top > difference.floor;
}

Matrix3 rotation_at(const TurnCube& cube) {
  std::array<double, 4> entries{1.0, 1.0, 1.0, 1.0};
  for (int axis = 0; axis < 3; ++axis) {
    entries.at((cube.face + 1 + axis) % 4) = cube.centre.at(axis);
  }
  return Eigen::Quaterniond(entries[0], entries[1], entries[2], entries[3])
      .normalized()
      .toRotationMatrix();
}

namespace {

/// A cell that cannot be pruned is divided until it moves its pairs by less than this.
constexpr double widest_kept_swing = 1.5;
constexpr std::size_t differences_between_polls = 200'000;
/// Making and sorting one, in correspondences bounded.
constexpr std::size_t work_per_difference = 20;

class AnchorSearch {
 public:
  AnchorSearch(const ProofState& proof, PairIndex anchor, graph::BitsView known, double work_limit)
      : proof_(proof),
        incumbent_(proof.incumbent()),
        anchor_(anchor),
        known_(known.begin(), known.end()),
        work_limit_(work_limit) {}

  AnchorResult run(const PairList& others) {
    counting_ = all_pairs(others.size() + difference_slack);
    anchor_result_.work = work_per_difference * others.size();
    const AnchoredDifferences anchored(proof_.pairs(), anchor_, others);
    const bool is_in_best =
        rescaled_squared_residual(proof_.pairs(), anchor_, incumbent_.best().pose, 1.0) < 1.0;
    for (const ScaleRange& scales :
         anchored.likely_scales(proof_.goal().model.scales(), incumbent_.cutoff())) {
      // Most pairs anchor nothing, which the fewer differences that can score are enough to show.
      collecting_ = false;
      if (is_in_best || !search(anchored.differences(scales, false), scales)) {
        collecting_ = true;
        search(anchored.differences(scales, true), scales);
      }
    }
    anchor_result_.is_complete = !stopped_;
    anchor_result_.found = incumbent_.best();
    return std::move(anchor_result_);
  }

 private:
  struct Place {
    const Difference* differences;
    std::span<const std::uint32_t> chosen;
    ScaleRange scales;
    TurnCube cube;
    std::size_t depth = 0;
  };

  struct Level {
    std::vector<std::uint8_t> kept;
    std::vector<std::uint32_t> chosen;
  };

  // Each of these returns false to end the search: at Stop, or at the first cell that cannot be
  // pruned unless it is collecting.

  bool search(const std::vector<Difference>& differences, const ScaleRange& scales) {
    if (!could_beat(differences)) {
      return true;
    }
    for (int face = 0; face < 4; ++face) {
      if (!divide_turns({differences.data(), all_of(differences), scales, {.face = face}})) {
        return false;
      }
    }
    return true;
  }

  std::span<const std::uint32_t> all_of(const std::vector<Difference>& differences) const {
    return std::span(counting_).first(differences.size());
  }

  bool could_beat(const std::vector<Difference>& differences) const {
    double sum = 0.0;
    for (const Difference& difference : differences) {
      sum += std::max(0.0F, difference.term.top);
    }
    return sum > incumbent_.cutoff();
  }

  bool divide_turns(const Place& place) {
    if (must_stop(place.chosen.size())) {
      return false;
    }
    Level& level = levels_.at(place.depth);
    if (const std::size_t room = place.chosen.size() + difference_slack; level.kept.size() < room) {
      level.kept.resize(2 * room);
      level.chosen.resize(2 * room);
    }
    const OctantScores scores =
        score_octants(place.differences, place.chosen, place.cube, level.kept.data());
    anchor_result_.cells_visited += 8;
    const double cutoff = incumbent_.cutoff();
    unsigned open = 0;
    for (unsigned octant = 0; octant < 8; ++octant) {
      open |= (scores.bound[octant] > cutoff ? 1U : 0U) << octant;
    }
    for (; open != 0; open &= open - 1) {
      const int octant = std::countr_zero(open);
      const std::size_t count =
          choose_for_octant(place.chosen, level.kept.data(), octant, level.chosen.data());
      const Place part{place.differences,
                       {level.chosen.data(), count},
                       place.scales,
                       place.cube.part(octant),
                       place.depth + 1};
      if (!visit(part, scores.chord[octant], scores.bound[octant])) {
        return false;
      }
    }
    return true;
  }

  bool visit(const Place& place, double chord, double bound) {
    if (collecting_ && std::ranges::all_of(place.chosen, [&](std::uint32_t difference) {
          return graph::has_bit(known_, place.differences[difference].pair);
        })) {
      return true;
    }
    const double width = (place.scales.most - place.scales.least) / place.scales.most;
    if (place.depth == deepest_turn_level ||
        (is_narrow(place, chord + width / 2.0) &&
         centre_score(place) > std::min(incumbent_.cutoff(), 0.9 * bound))) {
      return keep(place);
    }
    return width > chord ? divide_scales(place) : divide_turns(place);
  }

  bool divide_scales(const Place& place) {
    const double middle = (place.scales.least + place.scales.most) / 2.0;
    std::vector<Difference> differences;
    differences.reserve(place.chosen.size());
    for (const ScaleRange half :
         {ScaleRange{place.scales.least, middle}, {middle, place.scales.most}}) {
      differences.clear();
      for (const std::uint32_t difference : place.chosen) {
        if (!fit_to_scales(differences.emplace_back(place.differences[difference]), half)) {
          differences.pop_back();
        }
      }
      if (could_beat(differences) &&
          !divide_turns({differences.data(), all_of(differences), half, place.cube, place.depth})) {
        return false;
      }
    }
    return true;
  }

  /// Judged by the first few differences.
  static bool is_narrow(const Place& place, double movement) {
    const std::span sample = place.chosen.first(std::min<std::size_t>(place.chosen.size(), 4));
    double squared_levers = 0.0;
    for (const std::uint32_t difference : sample) {
      squared_levers += 2.0 * place.differences[difference].term.stiffness;
    }
    return movement * movement * squared_levers <
           widest_kept_swing * widest_kept_swing * static_cast<double>(sample.size());
  }

  static double centre_score(const Place& place) {
    const Eigen::Matrix3f rotation = rotation_at(place.cube).cast<float>();
    double score = 0.0;
    for (const std::uint32_t chosen : place.chosen) {
      const Difference& difference = place.differences[chosen];
      const Eigen::Vector3f residual = rotation * Eigen::Vector3f(difference.term.source.data()) -
                                       Eigen::Vector3f(difference.term.target.data());
      score +=
          std::max(0.0F, difference.term.top - difference.term.stiffness * residual.squaredNorm());
    }
    return score;
  }

  bool keep(const Place& place) {
    if (!collecting_) {
      Pose pose{.rotation = rotation_at(place.cube),
                .scale = (place.scales.least + place.scales.most) / 2.0};
      pose.translation = proof_.pairs().target[anchor_] - pose(proof_.pairs().source[anchor_]);
      incumbent_.offer(pose);
      return false;
    }
    for (const std::uint32_t difference : place.chosen) {
      if (const PairIndex pair = place.differences[difference].pair;
          !graph::has_bit(known_, pair)) {
        graph::set_bit(known_, pair);
        anchor_result_.inliers.push_back(pair);
      }
    }
    return true;
  }

  bool must_stop(std::size_t work) {
    work_ += work + 16;
    anchor_result_.work += work + 16;
    if (work_ > differences_between_polls) {
      stopped_ =
          static_cast<double>(anchor_result_.work) > work_limit_ || proof_.control().should_stop();
      work_ = 0;
    }
    return stopped_;
  }

  const ProofState& proof_;
  Incumbent incumbent_;
  PairIndex anchor_;
  graph::Bits known_;
  double work_limit_;
  AnchorResult anchor_result_;
  PairList counting_;
  std::array<Level, deepest_turn_level + 1> levels_;
  std::size_t work_ = 0;
  bool collecting_ = false;
  bool stopped_ = false;
};

}  // namespace

AnchorResult test_anchor(const ProofState& proof, PairIndex anchor, const PairList& others,
                         graph::BitsView known, double work_limit) {
  return AnchorSearch(proof, anchor, known, work_limit).run(others);
}

}  // namespace certalign::search
