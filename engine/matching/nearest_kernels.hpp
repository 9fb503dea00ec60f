#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace certalign {

inline constexpr std::size_t code_size = 16;
/// No code is longer than this, so a squared distance fits 32 bits and twice an entry fits 16.
inline constexpr double longest_code = 16'000.0;

/// A descriptor as integers. Distances between codes are exact on every instruction set.
using Code = std::array<std::int16_t, code_size>;

/// For each of some codes, the few nearest others offered so far.
class NearestTable {
 public:
  struct Entry {
    std::int32_t distance = std::numeric_limits<std::int32_t>::max();  ///< Squared.
    std::uint32_t index = ~std::uint32_t{0};                           ///< This value is none.
    auto operator<=>(const Entry&) const = default;
  };

  NearestTable(std::size_t owners, std::size_t kept);

  /// Nearest first, and among equals the lowest index, whatever the order of the offers.
  std::span<const Entry> of(std::size_t owner) const { return {&entries_[owner * kept_], kept_}; }
  void offer(std::size_t owner, Entry entry);
  /// The distance that an offer must beat, for each owner. Padded for whole vectors.
  const std::int32_t* limits() const { return limits_.data(); }

 private:
  std::size_t kept_;
  std::vector<Entry> entries_;
  std::vector<std::int32_t> limits_;
};

/// Codes laid out so that one vector holds two entries of several codes.
struct CodeColumns {
  explicit CodeColumns(std::span<const Code> codes);

  std::size_t count;
  std::size_t stride;
  std::vector<std::int16_t> entries;  ///< [pair of entries][code][2], multiplied by -2.
  std::vector<std::int32_t> squared_lengths;
};

/// Measures rows `begin` .. `end` against every column and enters the near ones in both tables.
/// Calls that share `column_table` must come in ascending order of rows.
void find_nearest(std::span<const Code> rows, std::size_t begin, std::size_t end,
                  const CodeColumns& columns, NearestTable& row_table, NearestTable& column_table);

}  // namespace certalign
