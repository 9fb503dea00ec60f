#include "engine/io/records/original.hpp"

#include <algorithm>
#include <cstdint>

#include "engine/base/text.hpp"
#include "engine/io/records/scalar.hpp"

namespace certalign::io {
namespace {

// A record's first byte is its length, or one of these.
constexpr std::uint8_t repeated_record = 254;
constexpr std::uint8_t long_record = 255;

}  // namespace

void RecordStore::add(std::string_view record) {
  const std::size_t needed = record.size() + 1 + sizeof(std::uint64_t);
  const bool starts_block =
      blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < needed;
  if (starts_block) {
    const std::size_t usual = std::size_t{4096} << std::min<std::size_t>(blocks_.size(), 8);
    blocks_.emplace_back().reserve(std::max(usual, needed));
  }
  std::string& block = blocks_.back();
  ++size_;
  if (!starts_block && std::string_view(block).substr(last_start_, last_size_) == record) {
    block += static_cast<char>(repeated_record);
    return;
  }
  if (record.size() < repeated_record) {
    block += static_cast<char>(record.size());
  } else {
    block += static_cast<char>(long_record);
    append_little_endian(block, std::uint64_t{record.size()});
  }
  last_start_ = block.size();
  last_size_ = record.size();
  block += record;
}

std::string_view RecordStore::Reader::next() {
  if (rest_.empty()) {
    rest_ = store_.blocks_.at(next_block_++);
  }
  std::uint64_t size = load<std::uint8_t>(rest_.data());
  rest_.remove_prefix(1);
  if (size == repeated_record) {
    return last_;
  }
  if (size == long_record) {
    size = load<std::uint64_t>(rest_.data());
    rest_.remove_prefix(sizeof size);
  }
  last_ = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return last_;
}

const Original* records_of(const Cloud& cloud) {
  const Original* original = cloud.original.get();
  const bool in_step =
      original != nullptr && original->records.size() == cloud.size() + original->gaps.size();
  return in_step ? original : nullptr;
}

CoordinateSystem system_of(const Cloud& cloud) {
  return cloud.original ? cloud.original->system : CoordinateSystem();
}

std::vector<std::array<std::size_t, 2>> coordinate_spans(const Original& original) {
  std::vector<std::array<std::size_t, 2>> spans;
  if (!original.layout.has_lists()) {
    for (const std::size_t field : *original.roles.position) {
      spans.push_back(
          {original.layout.fields[field].offset, original.layout.fields[field].scalar.size});
    }
  }
  std::ranges::sort(spans);
  return spans;
}

std::string dropped_text(const Cloud& cloud) {
  const auto count_of = [&](Absence why) {
    return static_cast<std::size_t>(
        cloud.original ? std::ranges::count(cloud.original->gaps, why, &Gap::why) : 0);
  };
  const std::size_t marks = count_of(Absence::no_return);
  const std::size_t withheld = count_of(Absence::withheld);
  std::vector<std::string> kinds;
  if (cloud.dropped > marks + withheld || cloud.dropped == 0) {
    kinds.push_back(counted(cloud.dropped - marks - withheld, "non-finite point"));
  }
  if (marks > 0) {
    const std::string& fills = cloud.original->fill_values;
    kinds.push_back(counted(marks, "mark") + " for no return" +
                    (fills.empty() ? "" : " (" + fills + ")"));
  }
  if (withheld > 0) {
    kinds.push_back(counted(withheld, "withheld point"));
  }
  return listed(kinds, "and");
}

}  // namespace certalign::io
