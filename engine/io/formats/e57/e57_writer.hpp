#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "engine/io/writers/cloud_export.hpp"

namespace certalign::io {

/// The prefix of the fields for which the standard has no name.
inline constexpr std::string_view e57_own_prefix = "certalign:";

/// Writes an E57 file (ASTM E2807) a scan at a time.
class E57Writer {
 public:
  explicit E57Writer(AtomicFile& file);

  /// The points keep their own frame, and the job's pose becomes the scan's. `kept` says which
  /// points to write, or is empty for all.
  void add_scan(CloudExport& job, std::string_view name, const std::vector<bool>& kept = {});

  void finish(const CoordinateSystem& system);

 private:
  /// Each page of the file ends in a checksum.
  void write(std::string_view bytes);
  /// Of the byte that lies `ahead` of the next one, with the checksums counted in.
  std::uint64_t place(std::uint64_t ahead = 0) const;

  AtomicFile& file_;
  std::string page_;
  std::string first_page_;
  std::uint64_t written_ = 0;
  std::string scans_xml_;
};

}  // namespace certalign::io
