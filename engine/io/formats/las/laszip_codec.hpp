#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "engine/run/run_control.hpp"

namespace certalign::io {

inline constexpr std::size_t laz_chunk_points = 50'000;

/// If not, nothing below may be called.
bool has_laszip();
inline constexpr std::string_view laszip_absence =
    "this build of Certalign has no LASzip. Use LAS, or install LASzip and build it again";

/// The one place that calls LASzip. Its public interface takes whole files, so each chunk goes
/// through it as a small file in memory.
class LaszipCodec {
 public:
  /// Empty unless the data of a file's LASzip record describes points of this format and size.
  static std::optional<LaszipCodec> of(std::string_view description, unsigned format,
                                       std::size_t point_bytes);
  /// Such data, for chunks of `laz_chunk_points`.
  static std::string description_for(unsigned format, std::size_t point_bytes);

  bool is_chunked() const;
  /// How many points each chunk holds, but for the last. Empty if the chunk table says.
  std::optional<std::uint32_t> points_each() const;

  /// Empty if it is damaged. In both, Stop throws Cancelled.
  std::optional<std::string> expand(std::string_view chunk, std::uint64_t points,
                                    const RunControl& control) const;
  std::string pack(std::string_view records, const RunControl& control) const;

 private:
  /// The header of a file of so many points.
  std::string head(std::uint64_t points, bool is_compressed) const;
  /// The points of such a file, unpacked or packed. Empty if they do not fill it.
  std::optional<std::string> convert(std::string_view data, std::uint64_t points, bool packs,
                                     const RunControl& control) const;

  std::string description_;
  unsigned format_ = 0;
  std::size_t point_bytes_ = 0;
};

}  // namespace certalign::io
