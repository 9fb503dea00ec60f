#include "engine/candidates/pair_table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace certalign::candidates {
namespace {

// Odd counts put level and upright surfaces in the middle of a bin.
constexpr int elevation_bins = 15;
constexpr int normal_side = 7;
constexpr int normal_bins = 6 * normal_side * normal_side;
constexpr std::uint32_t most_entries_a_key = 48;

/// atan2 in eighths of a turn, from -4 to 4 and good to a quarter of a degree. The library's would
/// take half of the voting's time.
float eighths_of(float y, float x) {
  const float ratio = std::min(std::abs(x), std::abs(y)) / std::max(std::abs(x), std::abs(y));
  const float small = ratio + 0.3476F * ratio * (1.0F - ratio);
  const float acute = std::abs(y) > std::abs(x) ? 2.0F - small : small;
  return std::copysign(x < 0.0F ? 4.0F - acute : acute, y);
}

int bin_in(float from_minus_one_to_one, int bins) {
  return std::min(
      bins - 1, static_cast<int>(0.5F * static_cast<float>(bins) * (from_minus_one_to_one + 1.0F)));
}

/// The place of a direction on the faces of a cube, of which a line needs only three.
int normal_bin(const std::array<float, 3>& normal, bool is_signed) {
  int axis = std::abs(normal[1]) > std::abs(normal[0]) ? 1 : 0;
  axis = std::abs(normal[2]) > std::abs(normal[axis]) ? 2 : axis;
  const float per_depth = 1.0F / normal[axis];
  const int face = is_signed && per_depth < 0.0F ? axis + 3 : axis;
  return (face * normal_side + bin_in(normal[(axis + 1) % 3] * per_depth, normal_side)) *
             normal_side +
         bin_in(normal[(axis + 2) % 3] * per_depth, normal_side);
}

}  // namespace

Eigen::Matrix3f frame_of(const Voter& voter, bool flipped) {
  const Vector3 axis = voter.normal.cast<double>().normalized();
  return basis_about(flipped ? Vector3(-axis) : axis).transpose().cast<float>();
}

std::optional<PairFeature> PairTable::feature_of(const Voter& first, const Eigen::Matrix3f& frame,
                                                 const Voter& second) const {
  const Eigen::Vector3f apart = second.point - first.point;
  const float squared = apart.squaredNorm();
  if (squared >= reach_ * reach_ || squared < 1.0F) {
    return std::nullopt;
  }
  const Eigen::Vector3f offset = frame * apart;
  const float level = std::sqrt(offset.x() * offset.x() + offset.y() * offset.y());
  // Straight above the first voter there is no bearing.
  if (level < 0.5F) {
    return std::nullopt;
  }
  const Eigen::Vector3f normal = frame * second.normal;
  const int length = static_cast<int>(std::sqrt(squared));
  const int elevation = bin_in(0.5F * eighths_of(offset.z(), level), elevation_bins);
  const int facing =
      normal_bin({offset.x() * normal.x() + offset.y() * normal.y(),
                  offset.x() * normal.y() - offset.y() * normal.x(), level * normal.z()},
                 is_signed_);
  return PairFeature{
      static_cast<std::uint32_t>((length * elevation_bins + elevation) * normal_bins + facing),
      static_cast<std::uint8_t>(
          static_cast<int>(turn_steps * (1.0F + eighths_of(offset.y(), offset.x()) / 8.0F)))};
}

PairTable::PairTable(std::span<const Voter> model, float reach, bool is_signed)
    : reach_(reach),
      is_signed_(is_signed),
      weights_((static_cast<std::size_t>(reach) + 1) * elevation_bins * normal_bins) {
  std::vector<std::pair<std::uint32_t, Entry>> found;
  found.reserve(anchors_a_voter() * model.size() * model.size());
  std::vector<std::uint32_t> counts(key_count());
  for (std::size_t anchor = 0; anchor < anchors_a_voter() * model.size(); ++anchor) {
    const Voter& first = model[anchor / anchors_a_voter()];
    const Eigen::Matrix3f frame = frame_of(first, anchor % anchors_a_voter() == 1);
    for (const Voter& second : model) {
      if (const std::optional<PairFeature> feature = feature_of(first, frame, second)) {
        found.push_back({feature->key, {static_cast<std::uint16_t>(anchor), feature->turn}});
        ++counts[feature->key];
      }
    }
  }
  starts_.resize(key_count() + 1);
  for (std::size_t key = 0; key < key_count(); ++key) {
    starts_[key + 1] = starts_[key] + std::min(counts[key], most_entries_a_key);
    weights_[key] = static_cast<std::uint16_t>(
        std::log2(1.0 + 0.003 * static_cast<double>(found.size()) / (counts[key] + 4.0)) * 4.0 +
        1.0);
  }
  entries_.resize(starts_.back());
  std::vector<std::uint64_t> seen(key_count());
  for (const auto& [key, entry] : found) {
    entries_[starts_[key] + seen[key]++ * (starts_[key + 1] - starts_[key]) / counts[key]] = entry;
  }
}

}  // namespace certalign::candidates
