#include "engine/io/formats/las/laz_chunk_table.hpp"

#include <algorithm>
#include <bit>

namespace certalign::io {
namespace {

constexpr std::uint32_t shortest_interval = 1U << 24U;

/// How often each symbol has come, from which an arithmetic coder divides its interval.
class SymbolModel {
 public:
  explicit SymbolModel(std::uint32_t symbols, bool is_bit = false)
      : is_bit_(is_bit),
        shift_(is_bit ? 13 : 15),
        counts_(symbols, 1),
        starts_(symbols),
        period_(is_bit ? 4 : (symbols + 6) / 2),
        left_(period_) {
    divide();
  }

  std::uint32_t symbols() const { return static_cast<std::uint32_t>(counts_.size()); }

  /// Where a symbol's part of an interval begins, and so where the one before it ends.
  std::uint32_t start_of(std::uint32_t symbol, std::uint32_t length) const {
    return symbol == symbols() ? length : starts_[symbol] * (length >> shift_);
  }

  void count(std::uint32_t symbol) {
    ++counts_[symbol];
    if (--left_ > 0) {
      return;
    }
    if (const std::uint32_t before = total(); before > 1U << shift_) {
      std::ranges::for_each(counts_, [](std::uint32_t& one) { one = (one + 1) / 2; });
      // A bit's model halves its zeros and its total.
      counts_[1] = is_bit_ ? std::max((before + 1) / 2 - counts_[0], 1U) : counts_[1];
    }
    divide();
    left_ = period_ = std::min(5 * period_ / 4, is_bit_ ? 64 : 8 * (symbols() + 6));
  }

 private:
  std::uint32_t total() const {
    std::uint32_t sum = 0;
    std::ranges::for_each(counts_, [&sum](std::uint32_t one) { sum += one; });
    return sum;
  }

  void divide() {
    const std::uint32_t scale = (1U << 31U) / total();
    std::uint32_t sum = 0;
    for (std::uint32_t symbol = 0; symbol < symbols(); ++symbol) {
      starts_[symbol] = (scale * sum) >> (31 - shift_);
      sum += counts_[symbol];
    }
  }

  bool is_bit_;
  std::uint32_t shift_;
  std::vector<std::uint32_t> counts_;
  std::vector<std::uint32_t> starts_;
  std::uint32_t period_;
  std::uint32_t left_;
};

/// A difference is coded as its number of bits, then at most 8 of them by a model, then the rest.
struct DifferenceModels {
  static constexpr std::uint32_t modelled_bits = 8;

  DifferenceModels() {
    for (std::uint32_t bits = 0; bits < 32; ++bits) {
      values.emplace_back(1U << std::clamp(bits, 1U, modelled_bits), bits == 0);
    }
  }

  static std::uint32_t raw_bits(std::uint32_t bits) { return bits - std::min(bits, modelled_bits); }

  SymbolModel points_bits{33};
  SymbolModel bytes_bits{33};
  std::vector<SymbolModel> values;
};

class TableDecoder {
 public:
  explicit TableDecoder(std::string_view bytes) : bytes_(bytes) {
    for (int byte = 0; byte < 4; ++byte) {
      take_byte();
    }
  }

  bool has_run_out() const { return taken_ > bytes_.size(); }
  std::uint32_t next_points() { return points_ += difference(models_.points_bits); }
  std::uint32_t next_bytes() { return chunk_bytes_ += difference(models_.bytes_bits); }

 private:
  void take_byte() {
    value_ =
        (value_ << 8U) | (taken_ < bytes_.size() ? static_cast<std::uint8_t>(bytes_[taken_]) : 0U);
    ++taken_;
  }

  void narrow(std::uint32_t start, std::uint32_t length) {
    value_ -= start;
    for (length_ = std::max(length, 1U); length_ < shortest_interval; length_ <<= 8U) {
      take_byte();
    }
  }

  std::uint32_t symbol(SymbolModel& model) {
    std::uint32_t found = model.symbols() - 1;
    while (model.start_of(found, length_) > value_) {
      --found;
    }
    const std::uint32_t start = model.start_of(found, length_);
    narrow(start, model.start_of(found + 1, length_) - start);
    model.count(found);
    return found;
  }

  std::uint32_t raw(std::uint32_t bits) {
    const std::uint32_t unit = length_ >> bits;
    const std::uint32_t found = value_ / unit;
    narrow(found * unit, unit);
    return found;
  }

  std::uint32_t difference(SymbolModel& bits_model) {
    const std::uint32_t bits = symbol(bits_model);
    if (bits == 32) {
      return 1U << 31U;
    }
    const std::uint32_t rest = DifferenceModels::raw_bits(bits);
    const std::uint32_t first = rest > 19 ? 16 : 0;
    std::uint32_t value = symbol(models_.values[bits]) << rest;
    value |= first > 0 ? raw(first) : 0;
    value |= rest > 0 ? raw(rest - first) << first : 0;
    if (bits == 0) {
      return value;
    }
    return value >= 1U << (bits - 1) ? value + 1 : value - ((1U << bits) - 1);
  }

  std::string_view bytes_;
  std::size_t taken_ = 0;
  std::uint32_t value_ = 0;
  std::uint32_t length_ = ~0U;
  DifferenceModels models_;
  std::uint32_t points_ = 0;
  std::uint32_t chunk_bytes_ = 0;
};

class TableEncoder {
 public:
  void add(const LazChunk& chunk, bool states_points) {
    if (states_points) {
      difference(models_.points_bits, static_cast<std::uint32_t>(chunk.points - last_.points));
    }
    difference(models_.bytes_bits, static_cast<std::uint32_t>(chunk.bytes - last_.bytes));
    last_ = chunk;
  }

  std::string finish() && {
    const bool is_wide = length_ > 2 * shortest_interval;
    narrow(is_wide ? shortest_interval : shortest_interval / 2,
           shortest_interval >> (is_wide ? 1U : 9U));
    // A decoder reads four bytes ahead.
    bytes_.append(is_wide ? 3 : 2, '\0');
    return std::move(bytes_);
  }

 private:
  void narrow(std::uint32_t start, std::uint32_t length) {
    base_ += start;
    bool carries = base_ < start;
    for (auto byte = bytes_.rbegin(); carries && byte != bytes_.rend(); ++byte) {
      *byte = static_cast<char>(static_cast<std::uint8_t>(*byte) + 1);
      carries = *byte == '\0';
    }
    for (length_ = length; length_ < shortest_interval; length_ <<= 8U, base_ <<= 8U) {
      bytes_ += static_cast<char>(base_ >> 24U);
    }
  }

  void symbol(SymbolModel& model, std::uint32_t value) {
    const std::uint32_t start = model.start_of(value, length_);
    narrow(start, model.start_of(value + 1, length_) - start);
    model.count(value);
  }

  void raw(std::uint32_t bits, std::uint32_t value) {
    narrow((value & ((1U << bits) - 1)) * (length_ >> bits), length_ >> bits);
  }

  void difference(SymbolModel& bits_model, std::uint32_t change) {
    const bool is_positive = static_cast<std::int32_t>(change) > 0;
    const auto bits =
        static_cast<std::uint32_t>(std::bit_width(is_positive ? change - 1 : -change));
    symbol(bits_model, bits);
    if (bits == 32) {
      return;
    }
    const std::uint32_t value = bits > 0 && is_positive ? change - 1 : change + (1U << bits) - 1;
    const std::uint32_t rest = DifferenceModels::raw_bits(bits);
    const std::uint32_t first = rest > 19 ? 16 : 0;
    symbol(models_.values[bits], value >> rest);
    raw(first, value);
    raw(rest - first, value >> first);
  }

  std::string bytes_;
  std::uint32_t base_ = 0;
  std::uint32_t length_ = ~0U;
  DifferenceModels models_;
  LazChunk last_;
};

}  // namespace

std::optional<std::vector<LazChunk>> decode_chunk_table(std::string_view table, std::size_t count,
                                                        std::optional<std::uint32_t> points_each) {
  std::vector<LazChunk> chunks;
  TableDecoder decoder(table);
  while (chunks.size() < count) {
    const std::uint32_t points = points_each ? *points_each : decoder.next_points();
    chunks.push_back({points, decoder.next_bytes()});
    if (decoder.has_run_out()) {
      return std::nullopt;
    }
  }
  return chunks;
}

std::string encode_chunk_table(std::span<const LazChunk> chunks, bool states_points) {
  TableEncoder encoder;
  for (const LazChunk& chunk : chunks) {
    encoder.add(chunk, states_points);
  }
  return std::move(encoder).finish();
}

}  // namespace certalign::io
