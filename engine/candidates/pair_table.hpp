#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/surface/surface.hpp"

namespace certalign::candidates {

/// An oriented point in units of the voting's spacing, about its scan's centre.
struct Voter {
  Eigen::Vector3f point;
  Eigen::Vector3f normal;
};

/// Turns offsets from a voter into a frame whose z is its normal, or the opposite one.
Eigen::Matrix3f frame_of(const Voter& voter, bool flipped);

inline constexpr int turn_steps = 256;

/// A second voter as a first one sees it.
struct PairFeature {
  std::uint32_t key = 0;  ///< Its distance, its elevation and its normal: what no pose changes.
  std::uint8_t turn = 0;  ///< Its bearing about the first one's normal, in `turn_steps`.
};

/// Every pair of a model's voters, by key. If normals have no sign, each voter leads its pairs
/// twice: anchor 2 i is voter i, and anchor 2 i + 1 the same flipped.
class PairTable {
 public:
  struct Entry {
    std::uint16_t anchor = 0;
    std::uint8_t turn = 0;
  };

  /// Pairs longer than `reach` are left out.
  PairTable(std::span<const Voter> model, float reach, bool is_signed);

  std::size_t anchors_a_voter() const { return is_signed_ ? 1 : 2; }

  std::optional<PairFeature> feature_of(const Voter& first, const Eigen::Matrix3f& frame,
                                        const Voter& second) const;
  std::size_t key_count() const { return weights_.size(); }

  /// Of a common key only a sample, which caps the work.
  std::span<const Entry> entries(std::uint32_t key) const {
    return {entries_.data() + starts_[key], entries_.data() + starts_[key + 1]};
  }

  /// The logarithm of the key's rarity.
  std::uint16_t weight(std::uint32_t key) const { return weights_[key]; }

 private:
  float reach_;
  bool is_signed_;
  std::vector<std::uint32_t> starts_;
  std::vector<Entry> entries_;
  std::vector<std::uint16_t> weights_;
};

}  // namespace certalign::candidates
