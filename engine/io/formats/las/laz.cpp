#include "engine/io/formats/las/laz.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/io/formats/las/laszip_codec.hpp"
#include "engine/io/formats/las/laz_chunk_table.hpp"
#include "engine/io/records/scalar.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::io {

namespace {

constexpr std::string_view laszip_user = "laszip encoded";
constexpr std::uint16_t laszip_record = 22204;

/// Enough to keep every thread busy, and few enough to take little memory.
std::size_t chunks_at_once() { return std::min<std::size_t>(2 * thread_count(), 32); }

[[noreturn]] void fail_on_table(const InputFile& file, const std::string& cause) {
  file.fail(cause + ". The file is cut off or damaged", "chunk table");
}

/// Leaves the file at the first chunk.
std::vector<LazChunk> read_chunk_table(InputFile& file, const LasFile& las,
                                       const LaszipCodec& codec) {
  if (!codec.is_chunked()) {
    return {{las.count, file.remaining()}};
  }
  auto place = load<std::uint64_t>(file.take(8));
  const std::uint64_t first = file.position();
  // A writer that could not seek puts the table's place at the end.
  if (place == std::numeric_limits<std::uint64_t>::max()) {
    file.seek(file.size() - 8);
    place = load<std::uint64_t>(file.take(8));
  }
  if (place < first || place > file.size() - 8) {
    fail_on_table(
        file, "it should start at byte " + count_text(place) + " of " + count_text(file.size()));
  }
  file.seek(place);
  const auto version = load<std::uint32_t>(file.take(4));
  const std::uint64_t count = load<std::uint32_t>(file.take(4));
  // Each chunk begins with a whole record. An empty one may close the list.
  if (version != 0 || count > (place - first) / las.point_bytes + 1) {
    fail_on_table(file, "it claims " + counted(count, "chunk"));
  }
  std::optional<std::vector<LazChunk>> chunks = decode_chunk_table(
      file.take_block(std::min(file.remaining(), 16 * count + 16)), count, codec.points_each());
  if (!chunks) {
    fail_on_table(file, "it ends too soon");
  }
  std::uint64_t points = 0;
  std::uint64_t bytes = 0;
  for (LazChunk& chunk : *chunks) {
    if (codec.points_each() && &chunk == &chunks->back() && las.count > points) {
      chunk.points = std::min(chunk.points, las.count - points);
    }
    points += chunk.points;
    bytes += chunk.bytes;
  }
  if (points != las.count) {
    fail_on_table(file, "its " + counted(count, "chunk") + " cannot hold the " +
                            counted(las.count, "point") + " that the header claims");
  }
  if (bytes > place - first) {
    fail_on_table(file, "its chunks are longer than the file");
  }
  file.seek(first);
  return std::move(*chunks);
}

}  // namespace

bool is_about_compression(const LasRecord& record) {
  return record.user() == laszip_user || record.user() == "copc" || record.is("entwine", 1) ||
         record.is("LAStools", 30);
}

void expand_laz(InputFile& file, const LasFile& las, const std::function<void(const char*)>& take) {
  if (!has_laszip()) {
    file.fail("it is a LAZ file, and " + std::string(laszip_absence));
  }
  const LasRecord* record = las.find(laszip_user, laszip_record);
  const std::optional<LaszipCodec> codec =
      LaszipCodec::of(record != nullptr ? record->data : "", las.format, las.point_bytes);
  if (!codec) {
    file.fail(
        "it is marked as LAZ, but its LASzip record is missing, damaged or of an unknown kind",
        "header");
  }
  const std::vector<LazChunk> chunks = read_chunk_table(file, las, *codec);
  for (std::size_t first = 0; first < chunks.size(); first += chunks_at_once()) {
    std::vector<std::optional<std::string>> data(std::min(chunks_at_once(), chunks.size() - first));
    for (std::size_t at = 0; at < data.size(); ++at) {
      data[at] = file.take_block(chunks[first + at].bytes);
    }
    for_each_block(data.size(), 1, file.control().silent(),
                   [&](std::size_t at, std::size_t /*end*/) {
                     data[at] = codec->expand(*data[at], chunks[first + at].points, file.control());
                   });
    for (std::size_t at = 0; at < data.size(); ++at) {
      if (!data[at]) {
        file.fail("it does not unpack to the " + counted(chunks[first + at].points, "point") +
                      " that it should hold. The file is damaged, or its header's count is wrong",
                  "chunk " + count_text(first + at + 1) + " of " + count_text(chunks.size()));
      }
      for (std::size_t byte = 0; byte < data[at]->size(); byte += las.point_bytes) {
        file.throw_if_cancelled();
        take(data[at]->data() + byte);
      }
    }
  }
}

LazPacker::LazPacker(LasFile& las, RunControl control)
    : las_(las),
      control_(std::move(control)),
      description_(LaszipCodec::description_for(las.format, las.point_bytes)) {
  las.is_compressed = true;
  las.records.push_back(LasRecord::of(laszip_user, laszip_record, description_));
}

void LazPacker::add(std::string_view record) {
  waiting_ += record;
  if (waiting_.size() % (laz_chunk_points * las_.point_bytes) == 0 &&
      waiting_.size() >= chunks_at_once() * laz_chunk_points * las_.point_bytes) {
    pack_waiting();
  }
}

void LazPacker::pack_waiting() {
  const LaszipCodec codec = LaszipCodec::of(description_, las_.format, las_.point_bytes).value();
  const std::size_t chunk_bytes = laz_chunk_points * las_.point_bytes;
  const std::size_t first = chunks_.size();
  chunks_.resize(first + (waiting_.size() + chunk_bytes - 1) / chunk_bytes);
  for_each_block(waiting_.size(), chunk_bytes, control_.silent(),
                 [&](std::size_t begin, std::size_t end) {
                   chunks_[first + begin / chunk_bytes] =
                       codec.pack(std::string_view(waiting_).substr(begin, end - begin), control_);
                 });
  waiting_.clear();
}

std::vector<std::string> LazPacker::finish() {
  pack_waiting();
  std::uint64_t table_place = las_.bytes_before_points() + 8;
  std::vector<LazChunk> sizes;
  for (const std::string& chunk : chunks_) {
    sizes.push_back({.bytes = chunk.size()});
    table_place += chunk.size();
  }
  append_little_endian(*chunks_.emplace(chunks_.begin()), table_place);
  std::string& table = chunks_.emplace_back(4, '\0');
  append_little_endian(table, static_cast<std::uint32_t>(sizes.size()));
  table += encode_chunk_table(sizes, false);
  return std::move(chunks_);
}

}  // namespace certalign::io
