#include "engine/search/witness/witness_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/search/witness/spokes.hpp"

namespace certalign::search {
namespace {

/// A cell that cannot be pruned is divided until it moves its pairs by less than this.
constexpr double widest_kept_swing = 1.5;
/// Single precision resolves no smaller cubes.
constexpr std::size_t deepest_level = 20;
constexpr std::size_t spokes_between_polls = 200'000;
/// Making and sorting one, in correspondences bounded.
constexpr std::size_t work_per_spoke = 20;

class WitnessSearch {
 public:
  WitnessSearch(const ProofState& proof, PairIndex witness, graph::BitsView known,
                double work_limit)
      : proof_(proof),
        incumbent_(proof.incumbent()),
        witness_(witness),
        known_(known.begin(), known.end()),
        work_limit_(work_limit) {}

  Testimony run(const PairList& others) {
    counting_ = all_pairs(others.size() + spoke_slack);
    testimony_.work = work_per_spoke * others.size();
    const Wheel wheel(proof_.pairs(), witness_, others);
    const bool is_in_best =
        rescaled_squared_residual(proof_.pairs(), witness_, incumbent_.best().pose, 1.0) < 1.0;
    for (const ScaleRange& scales :
         wheel.likely_scales(proof_.goal().model.scales(), incumbent_.cutoff())) {
      // Most pairs witness nothing, which the fewer spokes that can score are enough to show.
      collecting_ = false;
      if (is_in_best || !search(wheel.spokes(scales, false), scales)) {
        collecting_ = true;
        search(wheel.spokes(scales, true), scales);
      }
    }
    testimony_.is_complete = !stopped_;
    testimony_.found = incumbent_.best();
    return std::move(testimony_);
  }

 private:
  struct Place {
    const Spoke* spokes;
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

  bool search(const std::vector<Spoke>& spokes, const ScaleRange& scales) {
    if (!could_beat(spokes)) {
      return true;
    }
    for (int face = 0; face < 4; ++face) {
      if (!divide_turns({spokes.data(), all_of(spokes), scales, {.face = face}})) {
        return false;
      }
    }
    return true;
  }

  std::span<const std::uint32_t> all_of(const std::vector<Spoke>& spokes) const {
    return std::span(counting_).first(spokes.size());
  }

  bool could_beat(const std::vector<Spoke>& spokes) const {
    double sum = 0.0;
    for (const Spoke& spoke : spokes) {
      sum += std::max(0.0F, spoke.top);
    }
    return sum > incumbent_.cutoff();
  }

  bool divide_turns(const Place& place) {
    if (must_stop(place.chosen.size())) {
      return false;
    }
    Level& level = levels_.at(place.depth);
    if (const std::size_t room = place.chosen.size() + spoke_slack; level.kept.size() < room) {
      level.kept.resize(2 * room);
      level.chosen.resize(2 * room);
    }
    const OctantScores scores =
        score_octants(place.spokes, place.chosen, place.cube, level.kept.data());
    testimony_.cells_visited += 8;
    const double cutoff = incumbent_.cutoff();
    unsigned open = 0;
    for (unsigned octant = 0; octant < 8; ++octant) {
      open |= (scores.bound[octant] > cutoff ? 1U : 0U) << octant;
    }
    for (; open != 0; open &= open - 1) {
      const int octant = std::countr_zero(open);
      const std::size_t count =
          choose_for_octant(place.chosen, level.kept.data(), octant, level.chosen.data());
      const Place part{place.spokes,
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
    if (collecting_ && std::ranges::all_of(place.chosen, [&](std::uint32_t spoke) {
          return graph::has_bit(known_, place.spokes[spoke].pair);
        })) {
      return true;
    }
    const double width = (place.scales.most - place.scales.least) / place.scales.most;
    if (place.depth == deepest_level ||
        (is_narrow(place, chord + width / 2.0) &&
         centre_score(place) > std::min(incumbent_.cutoff(), 0.9 * bound))) {
      return keep(place);
    }
    return width > chord ? divide_scales(place) : divide_turns(place);
  }

  bool divide_scales(const Place& place) {
    const double middle = (place.scales.least + place.scales.most) / 2.0;
    std::vector<Spoke> spokes;
    spokes.reserve(place.chosen.size());
    for (const ScaleRange half :
         {ScaleRange{place.scales.least, middle}, {middle, place.scales.most}}) {
      spokes.clear();
      for (const std::uint32_t spoke : place.chosen) {
        if (!fit_to_scales(spokes.emplace_back(place.spokes[spoke]), half)) {
          spokes.pop_back();
        }
      }
      if (could_beat(spokes) &&
          !divide_turns({spokes.data(), all_of(spokes), half, place.cube, place.depth})) {
        return false;
      }
    }
    return true;
  }

  /// Judged by the first few spokes.
  static bool is_narrow(const Place& place, double movement) {
    const std::span sample = place.chosen.first(std::min<std::size_t>(place.chosen.size(), 4));
    double squared_levers = 0.0;
    for (const std::uint32_t spoke : sample) {
      squared_levers += 2.0 * place.spokes[spoke].stiffness;
    }
    return movement * movement * squared_levers <
           widest_kept_swing * widest_kept_swing * static_cast<double>(sample.size());
  }

  static double centre_score(const Place& place) {
    const Eigen::Matrix3f rotation = rotation_at(place.cube).cast<float>();
    double score = 0.0;
    for (const std::uint32_t chosen : place.chosen) {
      const Spoke& spoke = place.spokes[chosen];
      const Eigen::Vector3f miss =
          rotation * Eigen::Vector3f(spoke.source.data()) - Eigen::Vector3f(spoke.target.data());
      score += std::max(0.0F, spoke.top - spoke.stiffness * miss.squaredNorm());
    }
    return score;
  }

  bool keep(const Place& place) {
    if (!collecting_) {
      Pose pose{.rotation = rotation_at(place.cube),
                .scale = (place.scales.least + place.scales.most) / 2.0};
      pose.translation = proof_.pairs().target[witness_] - pose(proof_.pairs().source[witness_]);
      incumbent_.offer(pose);
      return false;
    }
    for (const std::uint32_t spoke : place.chosen) {
      if (const PairIndex pair = place.spokes[spoke].pair; !graph::has_bit(known_, pair)) {
        graph::set_bit(known_, pair);
        testimony_.inliers.push_back(pair);
      }
    }
    return true;
  }

  bool must_stop(std::size_t work) {
    work_ += work + 16;
    testimony_.work += work + 16;
    if (work_ > spokes_between_polls) {
      stopped_ =
          static_cast<double>(testimony_.work) > work_limit_ || proof_.control().should_stop();
      work_ = 0;
    }
    return stopped_;
  }

  const ProofState& proof_;
  Incumbent incumbent_;
  PairIndex witness_;
  graph::Bits known_;
  double work_limit_;
  Testimony testimony_;
  PairList counting_;
  std::array<Level, deepest_level + 1> levels_;
  std::size_t work_ = 0;
  bool collecting_ = false;
  bool stopped_ = false;
};

}  // namespace

Testimony hear_witness(const ProofState& proof, PairIndex witness, const PairList& others,
                       graph::BitsView known, double work_limit) {
  return WitnessSearch(proof, witness, known, work_limit).run(others);
}

}  // namespace certalign::search
