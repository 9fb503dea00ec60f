#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace certalign {

/// The pairs as columns, each padded to whole 64-bit words of pairs. Two pairs disagree by
/// hypot(|difference of `source`| - |difference of `target`|, |difference of `fixed`|).
template <typename Real>
struct InvariantColumns {
  std::array<std::vector<Real>, 3> source;
  std::array<std::vector<Real>, 3> target;
  std::array<std::vector<Real>, 3> fixed;  ///< Empty unless the motion leaves a direction fixed.
  std::vector<Real> radius;                ///< Joins two pairs within the sum of theirs.
};

/// Writes one pair's row. `tight_row`, unless null, gets the row for radii times `tight_share`.
void compatibility_row(const InvariantColumns<float>& columns, std::size_t pair, std::uint64_t* row,
                       double tight_share, std::uint64_t* tight_row);
void compatibility_row(const InvariantColumns<double>& columns, std::size_t pair,
                       std::uint64_t* row, double tight_share, std::uint64_t* tight_row);

}  // namespace certalign
