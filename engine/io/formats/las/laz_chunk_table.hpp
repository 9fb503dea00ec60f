#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace certalign::io {

// The table of a LAZ file's chunks, as the LAZ 1.4 specification codes it. With it the chunks can
// be checked, and packed side by side. LASzip's public interface does not give it out.

struct LazChunk {
  std::uint64_t points = 0;
  std::uint64_t bytes = 0;
};

/// With `points_each`, the table states only the bytes. Empty if it ends too soon.
std::optional<std::vector<LazChunk>> decode_chunk_table(std::string_view table, std::size_t count,
                                                        std::optional<std::uint32_t> points_each);

std::string encode_chunk_table(std::span<const LazChunk> chunks, bool states_points);

}  // namespace certalign::io
