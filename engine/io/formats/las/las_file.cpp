#include "engine/io/formats/las/las_file.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "engine/base/text.hpp"
#include "engine/io/formats/las/las_fields.hpp"
#include "engine/io/records/scalar.hpp"

namespace certalign::io {

namespace {

constexpr std::string_view projection_user = "LASF_Projection";
constexpr std::uint16_t wkt_record = 2112;
constexpr std::uint16_t projjson_record = 4225;
constexpr std::uint16_t first_geo_tiff_record = 34735;
constexpr unsigned wkt_encoding_bit = 16;
constexpr unsigned compressed_bits = 0xC0;

std::size_t head_bytes_of_record(bool is_extended) { return is_extended ? 60 : 54; }

/// Empty if it would run past `end`.
std::optional<LasRecord> take_las_record(InputFile& file, bool is_extended, std::uint64_t end) {
  const std::size_t head_bytes = head_bytes_of_record(is_extended);
  if (end - file.position() < head_bytes) {
    return std::nullopt;
  }
  const std::string head(file.peek(head_bytes).substr(0, head_bytes));
  const std::uint64_t size =
      is_extended ? load<std::uint64_t>(&head[20]) : load<std::uint16_t>(&head[20]);
  if (size > end - file.position() - head_bytes) {
    return std::nullopt;
  }
  file.skip(head_bytes);
  return LasRecord{head.substr(0, 20), head.substr(head_bytes - 32), file.take_block(size),
                   is_extended};
}

void parse_las_numbers(LasFile& las, const InputFile& file) {
  const std::string& header = las.header;
  const unsigned format = load<std::uint8_t>(&header[las_at::format]);
  las.format = format & ~compressed_bits;
  las.is_compressed = las.format != format;
  if (las.format > last_las_format) {
    file.fail("LAS has no point format " + std::to_string(las.format), "header");
  }
  las.point_bytes = load<std::uint16_t>(&header[las_at::point_bytes]);
  if (las.point_bytes < standard_las_layout(las.format).bytes) {
    file.fail("its record length is too short for its point format", "header");
  }
  // Where the two counts differ, the specification has the older one win.
  las.count = load<std::uint32_t>(&header[las_at::old_count]);
  const std::uint64_t count =
      las.is_version_1_4() ? load<std::uint64_t>(&header[las_at::count]) : 0;
  if (las.count == 0) {
    las.count = count;
  } else if (count != 0 && count != las.count) {
    las.notes.push_back("Its header has two counts of points, " + count_text(las.count) + " and " +
                        count_text(count) + ". The first was used, as LAS asks.");
  }
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto at = static_cast<Eigen::Index>(axis);
    las.scale[at] = load<double>(&header[las_at::scale + 8 * axis]);
    las.offset[at] = load<double>(&header[las_at::offset + 8 * axis]);
    las.bounds.max()[at] = load<double>(&header[las_at::bounds + 16 * axis]);
    las.bounds.min()[at] = load<double>(&header[las_at::bounds + 16 * axis + 8]);
    if (!std::isnormal(las.scale[at]) || !std::isfinite(las.offset[at])) {
      file.fail("its scale or offset is damaged", "header");
    }
  }
}

/// Version 1.3 has at most one, which holds the waveforms.
void read_extended_records(LasFile& las, InputFile& file, std::uint64_t points_start) {
  std::uint64_t start = 0;
  std::uint32_t count = 0;
  if (las.is_version_1_4()) {
    start = load<std::uint64_t>(&las.header[las_at::extended_start]);
    count = load<std::uint32_t>(&las.header[las_at::extended_count]);
  } else if (las.header[las_at::minor] == 3 && las.header.size() >= las_at::extended_start) {
    start = load<std::uint64_t>(&las.header[las_at::waveforms_start]);
    count = 1;
  }
  if (count == 0 || start < points_start) {
    return;
  }
  // They must not be taken for more points.
  if (!las.is_compressed && las.count > (start - points_start) / las.point_bytes) {
    file.fail("its header claims " + counted(las.count, "point") + ", more than it holds");
  }
  file.seek(std::min(start, file.size()));
  for (; count > 0; --count) {
    std::optional<LasRecord> record = take_las_record(file, true, file.size());
    if (!record) {
      las.notes.emplace_back("A record after its points is cut off or damaged, and was left out.");
      return;
    }
    las.records.push_back(std::move(*record));
  }
}

}  // namespace

LasRecord LasRecord::of(std::string_view user, std::uint16_t id, std::string data) {
  LasRecord record{std::string(2, '\0') + std::string(user), std::string(32, '\0'),
                   std::move(data)};
  record.name.resize(18);
  append_little_endian(record.name, id);
  record.is_extended = record.data.size() > std::numeric_limits<std::uint16_t>::max();
  return record;
}

std::string_view LasRecord::user() const {
  const std::string_view padded = std::string_view(name).substr(2, 16);
  return padded.substr(0, padded.find('\0'));
}

std::uint16_t LasRecord::id() const { return load<std::uint16_t>(&name[18]); }

std::string LasRecord::bytes() const {
  std::string all = name;
  Scalar{'u', is_extended ? 8U : 2U}.append(all, static_cast<double>(data.size()));
  return all + description + data;
}

LasFile LasFile::of_format(unsigned format) {
  LasFile las{.header = "LASF", .format = format};
  las.header.resize(format < 6 ? las_at::end_before_1_3 : las_at::end);
  las.header[las_at::major] = 1;
  las.header[las_at::minor] = format < 6 ? 2 : 4;
  las.header[las_at::encoding] = format < 6 ? 0 : wkt_encoding_bit;
  const std::string_view software = "Certalign";
  las.header.replace(las_at::software, software.size(), software);
  return las;
}

bool LasFile::is_version_1_4() const {
  return header[las_at::minor] == 4 && header.size() >= las_at::end;
}

const LasRecord* LasFile::find(std::string_view user, std::uint16_t id) const {
  const auto found =
      std::ranges::find_if(records, [&](const LasRecord& one) { return one.is(user, id); });
  return found == records.end() ? nullptr : &*found;
}

CoordinateSystem LasFile::system() const {
  const auto data_of = [this](unsigned id) {
    const LasRecord* record = find(projection_user, static_cast<std::uint16_t>(id));
    return record != nullptr ? record->data : std::string();
  };
  const std::string wkt = data_of(wkt_record);
  return {wkt.substr(0, wkt.find('\0')),
          {data_of(first_geo_tiff_record), data_of(first_geo_tiff_record + 1),
           data_of(first_geo_tiff_record + 2)}};
}

bool LasFile::set_system(const CoordinateSystem& wanted) {
  if (wanted == system()) {
    return true;
  }
  std::erase_if(records, [](const LasRecord& one) {
    return one.user() == projection_user || one.is("liblas", wkt_record) ||
           one.is("PDAL", projjson_record);
  });
  for (std::uint16_t part = 0; part < 3; ++part) {
    if (!wanted.geo_tiff.at(part).empty()) {
      records.push_back(
          LasRecord::of(projection_user, first_geo_tiff_record + part, wanted.geo_tiff.at(part)));
    }
  }
  if (!wanted.wkt.empty()) {
    records.push_back(LasRecord::of(projection_user, wkt_record, wanted.wkt + '\0'));
  }
  if (is_version_1_4()) {
    const unsigned others = load<std::uint8_t>(&header[las_at::encoding]) & ~wkt_encoding_bit;
    const bool is_wkt = wanted.empty() ? format >= 6 : !wanted.wkt.empty();
    header[las_at::encoding] = static_cast<char>(others | (is_wkt ? wkt_encoding_bit : 0));
    return true;
  }
  return std::erase_if(records, [](const LasRecord& one) {
           return one.is_extended && one.user() == projection_user;
         }) == 0;
}

std::size_t LasFile::bytes_before_points() const {
  std::size_t bytes = header.size() + padding.size();
  for (const LasRecord& record : records) {
    bytes += record.is_extended ? 0 : head_bytes_of_record(false) + record.data.size();
  }
  return bytes;
}

std::string LasFile::head(std::uint64_t point_data_bytes) const {
  std::string bytes = header;
  const auto extended =
      static_cast<std::uint32_t>(std::ranges::count(records, true, &LasRecord::is_extended));
  store_at(bytes, las_at::header_bytes, static_cast<std::uint16_t>(header.size()));
  store_at(bytes, las_at::points_start, static_cast<std::uint32_t>(bytes_before_points()));
  store_at(bytes, las_at::record_count, static_cast<std::uint32_t>(records.size() - extended));
  store_at(bytes, las_at::format, static_cast<std::uint8_t>(format | (is_compressed ? 0x80 : 0)));
  store_at(bytes, las_at::point_bytes, static_cast<std::uint16_t>(point_bytes));
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto at = static_cast<Eigen::Index>(axis);
    store_at(bytes, las_at::scale + 8 * axis, scale[at]);
    store_at(bytes, las_at::offset + 8 * axis, offset[at]);
    store_at(bytes, las_at::bounds + 16 * axis, bounds.max()[at]);
    store_at(bytes, las_at::bounds + 16 * axis + 8, bounds.min()[at]);
  }
  std::uint64_t end = bytes_before_points() + point_data_bytes;
  if (is_version_1_4()) {
    store_at(bytes, las_at::count, count);
    store_at(bytes, las_at::extended_start, extended > 0 ? end : 0);
    store_at(bytes, las_at::extended_count, extended);
  } else {
    store_at(bytes, las_at::old_count, static_cast<std::uint32_t>(count));
  }
  for (const LasRecord& record : records) {
    if (!record.is_extended) {
      bytes += record.bytes();
      continue;
    }
    if (record.is("LASF_Spec", 65535) || !is_version_1_4()) {
      store_at(bytes, las_at::waveforms_start, end);
    }
    end += head_bytes_of_record(true) + record.data.size();
  }
  return bytes + padding;
}

LasFile read_las_file(InputFile& file) {
  if (!file.peek(4).starts_with("LASF")) {
    file.fail("it does not begin with 'LASF', so it is not a LAS file");
  }
  LasFile las{.header = file.take_block(las_at::end_before_1_3)};
  const unsigned major = load<std::uint8_t>(&las.header[las_at::major]);
  const unsigned minor = load<std::uint8_t>(&las.header[las_at::minor]);
  if (major != 1 || minor > 4) {
    file.fail("it is LAS " + std::to_string(major) + "." + std::to_string(minor) +
              ", and only 1.0 to 1.4 are known");
  }
  const std::uint64_t points_start = load<std::uint32_t>(&las.header[las_at::points_start]);
  const std::uint64_t header_bytes = std::max<std::uint64_t>(
      load<std::uint16_t>(&las.header[las_at::header_bytes]), las.header.size());
  if (points_start < header_bytes || points_start > file.size()) {
    file.fail("its offset to the points is damaged, or the file is cut off", "header");
  }
  las.header += file.take_block(header_bytes - las.header.size());
  parse_las_numbers(las, file);
  // What does not parse as a record stays as padding.
  for (auto left = load<std::uint32_t>(&las.header[las_at::record_count]); left > 0; --left) {
    std::optional<LasRecord> record = take_las_record(file, false, points_start);
    if (!record) {
      break;
    }
    las.records.push_back(std::move(*record));
  }
  las.padding = file.take_block(points_start - file.position());
  read_extended_records(las, file, points_start);
  file.seek(points_start);
  return las;
}

}  // namespace certalign::io
