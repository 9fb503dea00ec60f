#include "engine/io/formats/las/laszip_codec.hpp"

#include <memory>
#include <new>
#include <sstream>

#include "engine/base/errors.hpp"
#include "engine/io/records/scalar.hpp"

#ifdef CERTALIGN_HAS_LASZIP
#include <laszip/laszip_api.h>
#endif

namespace certalign::io {
namespace {

// Places in the data of a LASzip record. Each item is a type, a size and a version.
constexpr std::size_t laszip_chunk_size_at = 12;
constexpr std::size_t laszip_items_at = 34;
constexpr std::size_t laszip_item_bytes = 6;
constexpr std::size_t record_header_bytes = 54;

enum class Compressor : std::uint8_t { none, pointwise, chunked, layered };

Compressor compressor_in(std::string_view description) {
  return static_cast<Compressor>(description[0]);
}

std::size_t layers_of(const char* item) {
  constexpr std::uint16_t point = 10;
  constexpr std::uint16_t colour_and_infrared = 12;
  constexpr std::uint16_t extra_bytes = 14;
  switch (load<std::uint16_t>(item)) {
    case point:
      return 9;
    case colour_and_infrared:
      return 2;
    case extra_bytes:
      return load<std::uint16_t>(item + 2);
    default:
      return 1;
  }
}

/// A layered chunk is a whole record, a count, the size of each layer, and the layers. LASzip would
/// reserve whatever those sizes claim.
bool layers_fill(std::string_view chunk, std::uint64_t points, std::string_view description,
                 std::size_t point_bytes) {
  std::size_t layers = 0;
  for (std::size_t at = laszip_items_at; at < description.size(); at += laszip_item_bytes) {
    layers += layers_of(&description[at]);
  }
  std::uint64_t total = point_bytes + 4 + 4 * layers;
  if (total > chunk.size() || load<std::uint32_t>(&chunk[point_bytes]) != points) {
    return false;
  }
  for (std::size_t layer = 1; layer <= layers; ++layer) {
    total += load<std::uint32_t>(&chunk[point_bytes + 4 * layer]);
  }
  return total == chunk.size();
}

#ifdef CERTALIGN_HAS_LASZIP

struct CloseLaszip {
  void operator()(laszip_POINTER handle) const {
    laszip_close_reader(handle);
    laszip_close_writer(handle);
    laszip_destroy(handle);
  }
};

using LaszipHandle = std::unique_ptr<void, CloseLaszip>;

LaszipHandle laszip_for(unsigned format, std::size_t point_bytes) {
  laszip_POINTER made = nullptr;
  if (laszip_create(&made) != 0) {
    throw std::bad_alloc();
  }
  laszip_request_native_extension(made, 1);
  laszip_set_chunk_size(made, laz_chunk_points);
  laszip_header* header = nullptr;
  laszip_get_header_pointer(made, &header);
  header->point_data_format = static_cast<laszip_U8>(format);
  header->point_data_record_length = static_cast<laszip_U16>(point_bytes);
  return LaszipHandle(made);
}

/// Empty for points that LASzip does not know.
std::string standard_description(unsigned format, std::size_t point_bytes) {
  const LaszipHandle handle = laszip_for(format, point_bytes);
  laszip_U8* record = nullptr;
  laszip_U32 size = 0;
  return laszip_create_laszip_vlr(handle.get(), &record, &size) == 0
             ? std::string(record + record_header_bytes, record + size)
             : std::string();
}

#else

std::string standard_description(unsigned /*format*/, std::size_t /*point_bytes*/) {
  throw FileError(std::string(laszip_absence));
}

#endif

}  // namespace

std::optional<LaszipCodec> LaszipCodec::of(std::string_view description, unsigned format,
                                           std::size_t point_bytes) {
  // LASzip trusts the count of items, and that they suit each other.
  const std::string standard = standard_description(format, point_bytes);
  if (standard.empty() || description.size() != standard.size() ||
      description.substr(laszip_items_at - 2, 2) != standard.substr(laszip_items_at - 2, 2)) {
    return std::nullopt;
  }
  const bool is_layered = format >= 6;
  for (std::size_t at = laszip_items_at; at < standard.size(); at += laszip_item_bytes) {
    const auto version = load<std::uint16_t>(&description[at + 4]);
    if (description.substr(at, 4) != standard.substr(at, 4) || version < (is_layered ? 2 : 1) ||
        version > (is_layered ? 4 : load<std::uint16_t>(&standard[at + 4]))) {
      return std::nullopt;
    }
  }
  // The compressor, and then the coder, of which there is only number 0.
  const auto method = load<std::uint32_t>(description.data());
  if (is_layered ? method != 3 : method != 1 && method != 2) {
    return std::nullopt;
  }
  LaszipCodec codec;
  codec.description_ = description;
  codec.format_ = format;
  codec.point_bytes_ = point_bytes;
  return codec;
}

std::string LaszipCodec::description_for(unsigned format, std::size_t point_bytes) {
  std::string description = standard_description(format, point_bytes);
  if (description.empty()) {
    throw FileError("LASzip cannot pack points of format " + std::to_string(format) + ".");
  }
  return description;
}

bool LaszipCodec::is_chunked() const {
  return compressor_in(description_) != Compressor::pointwise;
}

std::optional<std::uint32_t> LaszipCodec::points_each() const {
  const auto size = load<std::uint32_t>(&description_[laszip_chunk_size_at]);
  return size == 0 || size == ~0U ? std::nullopt : std::optional(size);
}

std::string LaszipCodec::head(std::uint64_t points, bool is_compressed) const {
  constexpr std::uint16_t header_bytes = 375;
  std::string bytes(header_bytes, '\0');
  bytes.replace(0, 4, "LASF");
  bytes.replace(24, 2, "\1\4");
  store_at(bytes, 94, header_bytes);
  store_at(bytes, 104, static_cast<std::uint8_t>(format_));
  store_at(bytes, 105, static_cast<std::uint16_t>(point_bytes_));
  store_at(bytes, 247, points);
  if (is_compressed) {
    store_at(bytes, 100, std::uint32_t{1});
    std::string record(record_header_bytes, '\0');
    record.replace(2, 14, "laszip encoded");
    store_at(record, 18, std::uint16_t{22204});
    store_at(record, 20, static_cast<std::uint16_t>(description_.size()));
    record += description_;
    store_at(record, record_header_bytes + laszip_chunk_size_at, ~0U - 1);
    bytes += record;
  }
  const std::uint64_t start = bytes.size();
  store_at(bytes, 96, static_cast<std::uint32_t>(start));
  if (is_compressed && is_chunked()) {
    // A place for the chunk table that points at itself says that there is none.
    append_little_endian(bytes, start);
  }
  return bytes;
}

std::optional<std::string> LaszipCodec::expand(std::string_view chunk, std::uint64_t points,
                                               const RunControl& control) const {
  if (points == 0) {
    return "";
  }
  if (compressor_in(description_) == Compressor::layered &&
      !layers_fill(chunk, points, description_, point_bytes_)) {
    return std::nullopt;
  }
  return convert(chunk, points, false, control);
}

std::string LaszipCodec::pack(std::string_view records, const RunControl& control) const {
  const std::optional<std::string> packed =
      convert(records, records.size() / point_bytes_, true, control);
  if (!packed) {
    throw std::bad_alloc();
  }
  // The chunk lies between the table's place and the table.
  return packed->substr(8, load<std::uint64_t>(packed->data()) - 8);
}

#ifdef CERTALIGN_HAS_LASZIP

bool has_laszip() { return true; }

std::optional<std::string> LaszipCodec::convert(std::string_view data, std::uint64_t points,
                                                bool packs, const RunControl& control) const {
  std::istringstream from(head(points, !packs).append(data));
  std::ostringstream to;
  const LaszipHandle reader = laszip_for(format_, point_bytes_);
  const LaszipHandle writer = laszip_for(format_, point_bytes_);
  laszip_BOOL is_compressed = 0;
  laszip_point* point = nullptr;
  if (laszip_open_reader_stream(reader.get(), from, &is_compressed) != 0 ||
      laszip_open_writer_stream(writer.get(), to, packs ? 1 : 0, 1) != 0 ||
      laszip_get_point_pointer(reader.get(), &point) != 0) {
    return std::nullopt;
  }
  point->extended_point_type = format_ >= 6 ? 1 : 0;
  for (; points > 0; --points) {
    control.throw_if_cancelled();
    if (laszip_read_point(reader.get()) != 0 || laszip_set_point(writer.get(), point) != 0 ||
        laszip_write_point(writer.get()) != 0) {
      return std::nullopt;
    }
  }
  const bool is_used_up = from.peek() == std::istringstream::traits_type::eof();
  if (laszip_close_writer(writer.get()) != 0 || (!is_used_up && is_chunked())) {
    return std::nullopt;
  }
  return std::move(to).str();
}

#else

bool has_laszip() { return false; }

std::optional<std::string> LaszipCodec::convert(std::string_view, std::uint64_t, bool,
                                                const RunControl&) const {
  throw FileError(std::string(laszip_absence));
}

#endif

}  // namespace certalign::io
