#include "engine/io/formats/e57/e57_records.hpp"

#include <algorithm>
#include <bit>

#include "engine/base/text.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/records/scalar.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {

E57Records::E57Records(E57Pages& pages, const E57Scan& scan)
    : pages_(pages), scan_(scan), streams_(scan.fields.size()), values_(scan.fields.size()) {
  if (scan.count == 0) {
    return;
  }
  const std::string name = "scan " + count_text(scan.number);
  pages.seek(scan.place, name);
  start_ = pages.position();
  const std::uint64_t room = pages.remaining();
  const std::string header = pages.take(32);
  const auto bytes = load<std::uint64_t>(&header[8]);
  if (header[0] != 1 || bytes > room) {
    pages.fail("the binary section of " + name + " is missing, or longer than the file");
  }
  end_ = start_ + bytes;
  std::uint64_t record_bits = 0;
  for (const E57Field& field : scan.fields) {
    record_bits += field.bits;
  }
  if (scan.count > 8 * bytes / std::max<std::uint64_t>(record_bits, 1)) {
    pages.file().fail("it claims " + counted(scan.count, "point") + ", more than its " +
                          counted(bytes, "byte") + " can hold",
                      name);
  }
  if (record_bits > 0) {
    pages.seek(load<std::uint64_t>(&header[16]), "the packets of " + name);
  }
  if (pages.position() < start_ + header.size()) {
    pages.fail("the packets of " + name + " lie outside its section");
  }
}

std::span<const double> E57Records::next() {
  ++record_;
  pages_.file().throw_if_cancelled();
  for (std::size_t at = 0; at < streams_.size(); ++at) {
    const E57Field& field = scan_.fields[at];
    values_[at] = value_from(field, take_bits(streams_[at], field.bits));
  }
  return values_;
}

void E57Records::read_packet() {
  constexpr std::size_t head_bytes = 4;
  if (pages_.position() + head_bytes > end_) {
    fail("its data ends before the " + counted(scan_.count, "point") + " that it claims");
  }
  const std::string head = pages_.take(head_bytes);
  const std::size_t length = load<std::uint16_t>(&head[2]) + std::size_t{1};
  const auto kind = load<std::uint8_t>(head.data());
  if (kind > 2 || length < head_bytes || pages_.position() + length - head_bytes > end_) {
    pages_.fail("a packet has an unknown type or an impossible length");
  }
  const std::string body = pages_.take(length - head_bytes);
  // The other kinds are an index and padding.
  if (kind != 1) {
    return;
  }
  std::size_t at = 2 + 2 * streams_.size();
  if (at > body.size() || load<std::uint16_t>(body.data()) != streams_.size()) {
    pages_.fail("a packet does not have one stream for each field");
  }
  for (std::size_t field = 0; field < streams_.size(); ++field) {
    const std::size_t size = load<std::uint16_t>(&body[2 + 2 * field]);
    if (at + size > body.size()) {
      pages_.fail("a packet's streams are longer than the packet");
    }
    Stream& stream = streams_[field];
    // Waiting until half is spent keeps this linear when one stream runs far ahead.
    if (const std::size_t spent = stream.bits_taken / 8; 2 * spent >= stream.bytes.size()) {
      stream.bytes.erase(0, spent);
      stream.bits_taken %= 8;
    }
    if (scan_.fields[field].bits > 0) {
      stream.bytes.append(body, at, size);
    }
    at += size;
  }
}

/// The lowest bit comes first.
std::uint64_t E57Records::take_bits(Stream& stream, unsigned count) {
  while (stream.bits_taken + count > 8 * stream.bytes.size()) {
    read_packet();
  }
  std::uint64_t value = 0;
  for (unsigned filled = 0; filled < count;) {
    const auto skipped = static_cast<unsigned>(stream.bits_taken % 8);
    const unsigned piece = std::min(8 - skipped, count - filled);
    const std::uint64_t byte = static_cast<std::uint8_t>(stream.bytes[stream.bits_taken / 8]);
    value |= ((byte >> skipped) & ((1U << piece) - 1)) << filled;
    filled += piece;
    stream.bits_taken += piece;
  }
  return value;
}

double E57Records::value_from(const E57Field& field, std::uint64_t bits) const {
  if (field.type == E57Field::Type::real) {
    return field.bits == 32 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                            : std::bit_cast<double>(bits);
  }
  const auto minimum = static_cast<std::uint64_t>(field.minimum);
  if (bits > static_cast<std::uint64_t>(field.maximum) - minimum) {
    fail("its " + excerpt(field.name) + " lies above the maximum that the file states");
  }
  return static_cast<double>(static_cast<std::int64_t>(minimum + bits)) * field.scale +
         field.offset;
}

void E57Records::fail(const std::string& cause) const {
  pages_.file().fail(cause, "scan " + count_text(scan_.number) + ", point " + count_text(record_));
}

}  // namespace certalign::io
