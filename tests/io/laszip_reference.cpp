#include "tests/io/laszip_reference.hpp"

#include <laszip/laszip_api.h>

#include <algorithm>
#include <memory>
#include <stdexcept>

#include "engine/io/formats/las/laszip_codec.hpp"
#include "engine/io/formats/las/laz_chunk_table.hpp"
#include "engine/io/records/scalar.hpp"
#include "tests/samples/packed.hpp"
#include "tests/samples/survey_samples.hpp"

namespace certalign::test {

void copy_with_laszip(const std::filesystem::path& from, const std::filesystem::path& to) {
  const auto create = [] {
    laszip_POINTER made = nullptr;
    laszip_create(&made);
    return std::unique_ptr<void, laszip_I32 (*)(laszip_POINTER)>(made, laszip_destroy);
  };
  const auto reader = create();
  const auto writer = create();
  const auto check = [&](laszip_I32 status) {
    if (status != 0) {
      throw std::runtime_error("LASzip failed on " + from.string());
    }
  };
  laszip_BOOL is_compressed = 0;
  laszip_header* header = nullptr;
  laszip_point* point = nullptr;
  check(laszip_open_reader(reader.get(), from.c_str(), &is_compressed));
  check(laszip_get_header_pointer(reader.get(), &header));
  check(laszip_get_point_pointer(reader.get(), &point));
  // It does not copy the records after the points.
  header->number_of_extended_variable_length_records = 0;
  header->start_of_first_extended_variable_length_record = 0;
  check(laszip_request_native_extension(writer.get(), 1));
  check(laszip_set_header(writer.get(), header));
  check(laszip_open_writer(writer.get(), to.c_str(), to.extension() == ".laz" ? 1 : 0));
  for (auto left = std::max<laszip_U64>(header->number_of_point_records,
                                        header->extended_number_of_point_records);
       left > 0; --left) {
    check(laszip_read_point(reader.get()));
    check(laszip_set_point(writer.get(), point));
    check(laszip_write_point(writer.get()));
  }
  check(laszip_close_writer(writer.get()));
  check(laszip_close_reader(reader.get()));
}

std::string as_copc(const std::string& las, const std::vector<int>& chunk_points) {
  const std::size_t point_bytes = io::load<std::uint16_t>(&las[105]);
  std::string description = io::LaszipCodec::description_for(6, point_bytes);
  const io::LaszipCodec codec = io::LaszipCodec::of(description, 6, point_bytes).value();
  io::store_at(description, 12, ~0U);  // The table then counts each chunk's points.
  std::string bytes = las.substr(0, 375) + las_record("copc", 1, std::string(160, '\0'), false) +
                      las_record("laszip encoded", 22204, description, false);
  const std::size_t start = bytes.size();
  io::store_at(bytes, 96, static_cast<std::uint32_t>(start));
  bytes.replace(100, 5, packed<std::uint32_t>(false, 2) + "\x86");
  bytes.append(8, '\0');
  std::vector<io::LazChunk> chunks;
  std::size_t next = io::load<std::uint32_t>(&las[96]);
  for (const std::size_t points : chunk_points) {
    const std::string chunk = codec.pack(las.substr(next, points * point_bytes), {});
    next += points * point_bytes;
    chunks.push_back({points, chunk.size()});
    bytes += chunk;
  }
  io::store_at(bytes, start, std::uint64_t{bytes.size()});
  bytes += packed<std::uint32_t>(false, 0) + packed<std::uint32_t>(false, chunks.size()) +
           io::encode_chunk_table(chunks, true);
  io::store_at(bytes, 235, std::uint64_t{bytes.size()});
  return bytes + las_record("copc", 1000, std::string(32, '\0'), true);
}

}  // namespace certalign::test
