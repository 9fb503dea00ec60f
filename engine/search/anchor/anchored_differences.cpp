#include "engine/search/anchor/anchored_differences.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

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
      difference.source =
          unit_floats(pairs_.source[pair] - pairs_.source[anchor_], difference.from);
      difference.target = unit_floats(pairs_.target[pair] - pairs_.target[anchor_], difference.to);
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
  difference.top = static_cast<float>(std::max(-1e30, 1.0 + float_rounding - firmness * gap * gap));
  difference.stiffness =
      static_cast<float>(std::min(1e30, firmness * scales.least * difference.from * difference.to));
  return difference.top > difference.floor;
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

}  // namespace certalign::search
