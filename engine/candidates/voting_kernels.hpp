#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/surface/neighbour_kernels.hpp"

namespace certalign::candidates {

// Odd counts put level and upright surfaces in the middle of a bin.
inline constexpr int elevation_bins = 15;
inline constexpr int normal_side = 7;
inline constexpr int normal_bins = 6 * normal_side * normal_side;
inline constexpr int turn_steps = 256;

/// A second oriented point as a first one sees it: `turn_steps` times its key, plus its turn. The
/// key is what no pose changes: its distance, its elevation and its normal. The turn is its bearing
/// about the first one's normal.
using PairFeature = std::uint32_t;

/// x, y and z of the points, and then of the normals, each with `surface::kernel_padding` to spare.
using VoterColumns = std::array<std::vector<float>, 6>;

struct VoterView {
  surface::Float3 point;
  std::array<surface::Float3, 3> axes;  ///< The last is its normal.
  float reach = 0.0F;                   ///< Longer pairs are left out.
  bool is_signed = false;               ///< Whether opposite normals differ.
};

/// Of those from `begin` to `end` that have one. `features` needs room for all, and the padding.
std::size_t write_pair_features(const VoterView& first, const VoterColumns& others,
                                std::size_t begin, std::size_t end, PairFeature* features);

}  // namespace certalign::candidates
