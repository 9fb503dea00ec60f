#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace certalign::matching {

inline constexpr std::size_t code_size = 16;
/// No code is longer than this, so a squared distance fits 32 bits and twice an entry fits 16.
inline constexpr double longest_code = 16'000.0;

/// A descriptor as integers. Distances between codes are exact on every instruction set.
using Code = std::array<std::int16_t, code_size>;

/// For each of some codes, the nearest other one offered so far.
struct NearestTable {
  static constexpr std::uint32_t nobody = ~std::uint32_t{0};

  explicit NearestTable(std::size_t owners);

  /// Among equals the lowest index wins, whatever the order of the offers.
  void offer(std::size_t owner, std::int32_t distance, std::uint32_t index);

  std::vector<std::int32_t> distances;  ///< Squared, and padded for whole vectors.
  std::vector<std::uint32_t> indices;
};

/// Codes laid out so that one vector holds two entries of several codes.
struct CodeColumns {
  explicit CodeColumns(std::span<const Code> codes);

  /// On a cache line, so that no load spans two.
  struct alignas(64) Block {
    static constexpr std::size_t width = 16;

    std::array<std::int16_t, code_size * width>
        entries{};  ///< [pair of entries][code][2], times -2.
    std::array<std::int32_t, width> squared_lengths{};
  };

  std::size_t count;
  std::vector<Block> blocks;
};

/// Measures rows `begin` .. `end` against every column and enters the near ones in both tables.
/// Calls that share `column_table` must come in ascending order of rows.
void find_nearest(std::span<const Code> rows, std::size_t begin, std::size_t end,
                  const CodeColumns& columns, NearestTable& row_table, NearestTable& column_table);

}  // namespace certalign::matching
