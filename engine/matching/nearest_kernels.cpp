#include "engine/matching/nearest_kernels.hpp"

#include <algorithm>
#include <cstring>
#include <limits>
#include <numeric>
#include <utility>

#include "engine/surface/neighbour_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/matching/nearest_kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace certalign::matching::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Block = CodeColumns::Block;
using Integers = hn::CappedTag<std::int32_t, Block::width>;
using Sums = hn::Vec<Integers>;

/// In each lane, the dot product of two entries of a row with two of a column.
HWY_INLINE Sums dot_two(const std::int16_t* row, const std::int16_t* columns) {
  const Integers d;
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(d, row[0] * columns[0] + row[1] * columns[1]);
#else
  const hn::Repartition<std::int16_t, Integers> halves;
  std::int32_t both = 0;
  std::memcpy(&both, row, sizeof both);
  Sums other = hn::Zero(d);
  const Sums some = hn::ReorderWidenMulAccumulate(d, hn::BitCast(halves, hn::Set(d, both)),
                                                  hn::Load(halves, columns), hn::Zero(d), other);
  return hn::RearrangeToOddPlusEven(some, other);
#endif
}

void scan_row(const Code& row_code, std::uint32_t row, std::size_t first, std::size_t last,
              const CodeColumns& columns, NearestTable& row_table, NearestTable& column_table) {
  const Integers d;
  const Code code = row_code;
  const Sums length = hn::Set(d, std::inner_product(code.begin(), code.end(), code.begin(), 0));
  const Block* blocks = columns.blocks.data();
  const std::int32_t* column_limits = column_table.distances.data();
  std::size_t at = first;
  while (at < last) {
    // The inner loop makes no call, so the row stays in registers.
    const Sums row_limit = hn::Set(d, row_table.distances[row]);
    Sums distances = length;
    auto near = hn::FirstN(d, 0);
    for (; at < last && hn::AllFalse(d, near); at += hn::Lanes(d)) {
      const Block& block = blocks[at / Block::width];
      const std::size_t lane = hn::Lanes(d) == Block::width ? 0 : at % Block::width;
      distances = hn::Add(length, hn::Load(d, &block.squared_lengths[lane]));
      HWY_UNROLL(16)
      for (std::size_t entry = 0; entry < code_size; entry += 2) {
        distances = hn::Add(distances,
                            dot_two(&code[entry], &block.entries[entry * Block::width + 2 * lane]));
      }
      near = hn::Lt(distances, hn::Max(row_limit, hn::LoadU(d, column_limits + at)));
    }
    std::array<std::int32_t, surface::kernel_padding> lanes;
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreU(distances, d, lanes.data());
    hn::StoreMaskBits(d, near, bytes.data());
    for (std::uint32_t bits = bytes[0] + 256U * bytes[1]; bits != 0; bits &= bits - 1) {
      const std::size_t lane = hwy::Num0BitsBelowLS1Bit_Nonzero32(bits);
      const auto column = static_cast<std::uint32_t>(at - hn::Lanes(d) + lane);
      if (column < last) {
        row_table.offer(row, lanes[lane], column);
        column_table.offer(column, lanes[lane], row);
      }
    }
  }
}

void scan_rows(std::span<const Code> rows, std::size_t begin, std::size_t end,
               const CodeColumns& columns, NearestTable& row_table, NearestTable& column_table) {
  constexpr std::size_t cached_columns = 512;
  for (std::size_t first = 0; first < columns.count; first += cached_columns) {
    const std::size_t last = std::min(first + cached_columns, columns.count);
    for (auto row = static_cast<std::uint32_t>(begin); row < end; ++row) {
      scan_row(rows[row], row, first, last, columns, row_table, column_table);
    }
  }
}

}  // namespace
}  // namespace certalign::matching::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace certalign::matching {

NearestTable::NearestTable(std::size_t owners)
    : distances(owners, std::numeric_limits<std::int32_t>::max()), indices(owners, nobody) {
  distances.resize(owners + surface::kernel_padding, 0);
}

void NearestTable::offer(std::size_t owner, std::int32_t distance, std::uint32_t index) {
  if (std::pair(distance, index) < std::pair(distances[owner], indices[owner])) {
    distances[owner] = distance;
    indices[owner] = index;
  }
}

CodeColumns::CodeColumns(std::span<const Code> codes)
    : count(codes.size()), blocks(count / Block::width + 1) {
  for (std::size_t column = 0; column < count; ++column) {
    Block& block = blocks[column / Block::width];
    const std::size_t lane = column % Block::width;
    for (std::size_t entry = 0; entry < code_size; ++entry) {
      const std::int16_t value = codes[column][entry];
      block.entries[2 * (entry / 2 * Block::width + lane) + entry % 2] =
          static_cast<std::int16_t>(-2 * value);
      block.squared_lengths[lane] += value * value;
    }
  }
}

HWY_EXPORT(scan_rows);

void find_nearest(std::span<const Code> rows, std::size_t begin, std::size_t end,
                  const CodeColumns& columns, NearestTable& row_table, NearestTable& column_table) {
  HWY_DYNAMIC_DISPATCH(scan_rows)(rows, begin, end, columns, row_table, column_table);
}

}  // namespace certalign::matching
#endif
