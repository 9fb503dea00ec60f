#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/io/formats/e57/e57_contents.hpp"

namespace certalign::io {

/// Unpacks a scan's records. Each field is a stream of bits, and packets carry a piece of each.
class E57Records {
 public:
  /// Fails unless the scan's binary section lies in the file, and can hold its count.
  E57Records(E57Pages& pages, const E57Scan& scan);

  std::uint64_t section_bytes() const { return end_ - start_; }

  /// A value for each field. Text is zero.
  std::span<const double> next();

 private:
  struct Stream {
    std::string bytes;
    std::uint64_t bits_taken = 0;
  };

  void read_packet();
  std::uint64_t take_bits(Stream& stream, unsigned count);
  double value_from(const E57Field& field, std::uint64_t bits) const;
  [[noreturn]] void fail(const std::string& cause) const;

  E57Pages& pages_;
  const E57Scan& scan_;
  std::uint64_t start_ = 0;
  std::uint64_t end_ = 0;
  std::uint64_t record_ = 0;
  std::vector<Stream> streams_;
  std::vector<double> values_;
};

}  // namespace certalign::io
