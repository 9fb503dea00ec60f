#include "engine/io/formats/e57/e57_writer.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <random>
#include <set>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/io/formats/e57/e57_pages.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/version.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {
namespace {

constexpr std::size_t bytes_of_a_page = 1020;
constexpr std::size_t section_header_bytes = 32;

std::string with_checksum(std::string page) {
  const std::uint32_t sum = crc32c(page);
  Scalar{'u', 4, std::endian::big}.append(page, sum);
  return page;
}

std::string xml_element(const std::string& name, std::string_view type, const std::string& inner) {
  return "<" + name + " type=\"" + std::string(type) + "\">" + inner + "</" + name + ">\n";
}

std::string xml_string(const std::string& name, std::string_view text) {
  return xml_element(name, "String", xml_escaped(text));
}

std::string xml_float(const std::string& name, double value) {
  return xml_element(name, "Float", exact_text(value));
}

/// A random UUID.
std::string xml_guid() {
  std::random_device random;
  std::string text = "{xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx}";
  for (char& letter : text) {
    letter = letter == 'x' ? std::string_view("0123456789abcdef")[random() % 16] : letter;
  }
  return xml_string("guid", text);
}

std::string xml_pose(const Pose& pose) {
  const Eigen::Quaterniond rotation(pose.rotation);
  const auto three = [](const Vector3& values) {
    return xml_float("x", values.x()) + xml_float("y", values.y()) + xml_float("z", values.z());
  };
  return xml_element(
      "pose", "Structure",
      xml_element("rotation", "Structure", xml_float("w", rotation.w()) + three(rotation.vec())) +
          xml_element("translation", "Structure", three(pose.translation)));
}

/// One value of each record. An integer has its type's whole range, so that it fills whole bytes.
struct E57Stream {
  std::string name;
  Scalar type;
  std::string bytes;
  double least = std::numeric_limits<double>::infinity();
  double most = -least;

  double minimum() const {
    return type.kind == 'i' ? -std::exp2(8.0 * static_cast<double>(type.size) - 1.0) : 0.0;
  }
  double maximum() const {
    return minimum() + std::exp2(8.0 * static_cast<double>(type.size)) - 1.0;
  }

  void add(double value) {
    Scalar{type.kind == 'f' ? 'f' : 'u', type.size}.append(bytes, value - minimum());
    least = std::min(least, value);
    most = std::max(most, value);
  }

  std::string prototype() const {
    const auto whole = [](double value) { return std::to_string(std::llround(value)); };
    return "<" + name +
           (type.kind == 'f'
                ? R"( type="Float" precision=")" + std::string(type.size == 4 ? "single" : "double")
                : R"( type="Integer" minimum=")" + whole(minimum()) + R"(" maximum=")" +
                      whole(maximum())) +
           "\"/>\n";
  }

  std::string limits(double low, double high) const {
    const auto limit = [this](const char* end, double value) {
      return type.kind == 'f'
                 ? xml_float(name + end, value)
                 : xml_element(name + end, "Integer", std::to_string(std::llround(value)));
    };
    return limit("Minimum", low) + limit("Maximum", high);
  }
};

std::string e57_name_of(const ExportColumn& column) {
  const auto axis = static_cast<std::size_t>(column.axis);
  switch (column.role) {
    case ColumnRole::position:
      return std::array{"cartesianX", "cartesianY", "cartesianZ"}.at(axis);
    case ColumnRole::colour:
      return std::array{"colorRed", "colorGreen", "colorBlue"}.at(axis);
    case ColumnRole::normal:
      return std::array{"nor:normalX", "nor:normalY", "nor:normalZ"}.at(axis);
    case ColumnRole::intensity:
      return "intensity";
    case ColumnRole::other:
      break;
  }
  if (column.name == "timeStamp" ||
      (column.type.kind != 'f' &&
       is_one_of(column.name, {"rowIndex", "columnIndex", "returnIndex", "returnCount",
                               "isIntensityInvalid", "isColorInvalid", "isTimeStampInvalid"}))) {
    return column.name;
  }
  std::string name = (is_digit(column.name.front()) ? "_" : "") + column.name;
  std::ranges::replace_if(name, [](char letter) { return (letter & 0x80) != 0; }, '_');
  return std::string(e57_own_prefix) + name;
}

std::vector<E57Stream> streams_for(const ExportColumns& columns, const Scalar& coordinates,
                                   CloudExport& job) {
  std::vector<E57Stream> streams;
  std::set<std::string> names;
  for (const ExportColumn& column : columns.all()) {
    std::string name = e57_name_of(column);
    while (!names.insert(name).second) {
      name += '_';
    }
    if (name.starts_with(e57_own_prefix) && name.substr(e57_own_prefix.size()) != column.name) {
      job.notes.push_back("The field " + excerpt(column.name) + " is called " + excerpt(name) +
                          ".");
    }
    streams.push_back({name, column.role == ColumnRole::position ? coordinates : column.type});
  }
  return streams;
}

/// A stream past the values holds the invalid state.
void add_record(std::span<E57Stream> streams, std::span<const double> values, bool is_gap) {
  for (std::size_t at = 0; at < values.size(); ++at) {
    streams[at].add(is_gap && at < 3 ? 0.0 : values[at]);
  }
  if (streams.size() > values.size()) {
    streams.back().add(is_gap ? 2.0 : 0.0);
  }
}

std::size_t data_packet_bytes(std::span<const E57Stream> streams, std::size_t records) {
  std::size_t bytes = 6;
  for (const E57Stream& stream : streams) {
    bytes += 2 + records * stream.type.size;
  }
  return (bytes + 3) / 4 * 4;
}

/// Empties the streams.
std::string data_packet(std::span<E57Stream> streams, std::size_t records) {
  const std::size_t size = data_packet_bytes(streams, records);
  std::string packet{'\1', '\0'};
  append_little_endian(packet, static_cast<std::uint16_t>(size - 1));
  append_little_endian(packet, static_cast<std::uint16_t>(streams.size()));
  for (const E57Stream& stream : streams) {
    append_little_endian(packet, static_cast<std::uint16_t>(stream.bytes.size()));
  }
  for (E57Stream& stream : streams) {
    packet += std::exchange(stream.bytes, {});
  }
  packet.resize(size);
  return packet;
}

std::string xml_limits(std::span<const E57Stream> streams) {
  std::string xml;
  std::string bounds;
  std::string colours;
  for (const E57Stream& stream : streams) {
    if (stream.name.starts_with("cartesian") && stream.type.kind == 'f') {
      const std::string axis = lower_case(stream.name.substr(9));
      bounds +=
          xml_float(axis + "Minimum", stream.least) + xml_float(axis + "Maximum", stream.most);
    } else if (stream.name.starts_with("color")) {
      colours += stream.limits(stream.minimum(), stream.maximum());
    } else if (stream.name == "intensity" && stream.least <= stream.most) {
      // Readers scale by these limits, so like scans should state like ones.
      const double full = stream.most <= 1.0 ? 1.0 : (stream.most <= 255.0 ? 255.0 : 65535.0);
      const bool is_usual = stream.least >= 0.0 && stream.most <= full;
      xml += xml_element(
          "intensityLimits", "Structure",
          is_usual ? stream.limits(0.0, full)
                   : stream.limits(std::min(stream.least, -2048.0), std::max(stream.most, 2047.0)));
    }
  }
  return xml + xml_element("cartesianBounds", "Structure", bounds) +
         (colours.empty() ? "" : xml_element("colorLimits", "Structure", colours));
}

}  // namespace

E57Writer::E57Writer(AtomicFile& file) : file_(file) { write(std::string(48, '\0')); }

void E57Writer::write(std::string_view bytes) {
  written_ += bytes.size();
  while (!bytes.empty()) {
    const std::string_view piece = bytes.substr(0, bytes_of_a_page - page_.size());
    page_ += piece;
    bytes.remove_prefix(piece.size());
    if (page_.size() == bytes_of_a_page) {
      first_page_ = first_page_.empty() ? page_ : first_page_;
      file_.write(with_checksum(std::exchange(page_, {})));
    }
  }
}

std::uint64_t E57Writer::place(std::uint64_t ahead) const {
  return written_ + ahead + (written_ + ahead) / bytes_of_a_page * 4;
}

void E57Writer::add_scan(CloudExport& job, std::string_view name, const std::vector<bool>& kept) {
  const Cloud& cloud = job.cloud;
  const Original* original = records_of(cloud);
  const bool keeps_gaps = kept.empty() && original != nullptr && !original->gaps.empty() &&
                          std::ranges::count(original->gaps, Absence::withheld, &Gap::why) == 0;
  job.leave_own_format({.viewpoint = true, .gaps = keeps_gaps});
  // A scan's origin is its scanner, and its pose has no scale.
  const Pose local{.translation = -job.pose.scale * cloud.viewpoint.value_or(Vector3::Zero()),
                   .scale = job.pose.scale};
  CloudExport unmoved{job.path, cloud, local, job.options, job.control, job.file};
  ExportColumns columns(unmoved, {.holds_wide_colours = true});
  std::ranges::copy(unmoved.lost, std::back_inserter(job.lost));
  std::ranges::copy(unmoved.notes, std::back_inserter(job.notes));
  std::vector<E57Stream> streams = streams_for(columns, unmoved.coordinate_type(), job);
  // Without this field, a point at the origin would be read as no return.
  if (keeps_gaps || std::ranges::any_of(
                        cloud.points, [&](const Vector3& one) { return local(one).isZero(0.0); })) {
    streams.push_back({"cartesianInvalidState", byte_scalar});
  }

  const std::size_t count = kept.empty() ? cloud.size() + (keeps_gaps ? original->gaps.size() : 0)
                                         : static_cast<std::size_t>(std::ranges::count(kept, true));
  // A multiple of eight, since readers take whole words of each stream.
  const std::size_t in_a_packet = 60'000 / data_packet_bytes(streams, 8) * 8;
  if (in_a_packet == 0) {
    job.fail("its points have too many fields for E57");
  }
  const std::uint64_t data_bytes =
      count / in_a_packet * data_packet_bytes(streams, in_a_packet) +
      (count % in_a_packet > 0 ? data_packet_bytes(streams, count % in_a_packet) : 0);
  const std::uint64_t section = place();
  std::string header(section_header_bytes, '\0');
  header[0] = 1;
  store_at(header, 8, std::uint64_t{section_header_bytes + data_bytes});
  // There is no index packet: libE57Format, as PDAL has it, fails on a short one.
  store_at(header, 16, place(section_header_bytes));
  write(header);
  std::size_t done = 0;
  unmoved.for_each_record([&](const RecordCursor& cursor) {
    const bool is_gap = cursor.gap() != nullptr;
    if (is_gap ? !keeps_gaps : !kept.empty() && !kept[cursor.point()]) {
      return;
    }
    add_record(streams, columns.values_at(cursor), is_gap);
    if (++done % in_a_packet == 0 || done == count) {
      write(data_packet(streams, (done - 1) % in_a_packet + 1));
    }
  });

  std::string prototype;
  for (const E57Stream& stream : streams) {
    prototype += stream.prototype();
  }
  const Pose pose{job.pose.rotation, job.pose(cloud.viewpoint.value_or(Vector3::Zero()))};
  scans_xml_ +=
      xml_element("vectorChild", "Structure",
                  xml_guid() + xml_string("name", name) + (pose == Pose() ? "" : xml_pose(pose)) +
                      xml_limits(streams) + R"(<points type="CompressedVector" fileOffset=")" +
                      std::to_string(section) + R"(" recordCount=")" + std::to_string(count) +
                      "\">\n" + xml_element("prototype", "Structure", prototype) +
                      R"(<codecs type="Vector" allowHeterogeneousChildren="1"/></points>)");
}

void E57Writer::finish(const CoordinateSystem& system) {
  const std::string system_text = system.wkt.empty() && system.epsg_code() != 0
                                      ? "EPSG:" + std::to_string(system.epsg_code())
                                      : system.wkt;
  const std::string xml =
      R"(<?xml version="1.0" encoding="UTF-8"?>
<e57Root type="Structure" xmlns="http://www.astm.org/COMMIT/E57/2010-e57-v1.0"
 xmlns:nor="http://www.libe57.org/E57_NOR_surface_normals.txt" xmlns:certalign="urn:certalign:fields">
)" + xml_string("formatName", "ASTM E57 3D Imaging Data File") +
      xml_guid() + xml_element("versionMajor", "Integer", "1") +
      xml_element("versionMinor", "Integer", "0") +
      xml_string("e57LibraryVersion", "Certalign " + std::string(version())) +
      xml_string("coordinateMetadata", system_text) +
      R"(<data3D type="Vector" allowHeterogeneousChildren="1">)" + scans_xml_ +
      R"(</data3D><images2D type="Vector" allowHeterogeneousChildren="1"/></e57Root>)";
  const std::uint64_t xml_place = place();
  write(xml);
  write(std::string((bytes_of_a_page - page_.size()) % bytes_of_a_page, '\0'));
  std::string header = "ASTM-E57";
  append_little_endian(header, std::uint32_t{1});
  append_little_endian(header, std::uint32_t{0});
  for (const std::uint64_t number :
       {place(), xml_place, std::uint64_t{xml.size()}, std::uint64_t{bytes_of_a_page + 4}}) {
    append_little_endian(header, number);
  }
  file_.rewrite_start(with_checksum(first_page_.replace(0, header.size(), header)));
}

void write_e57(CloudExport& job) {
  E57Writer writer(job.file);
  writer.add_scan(job, job.path.stem().string());
  writer.finish(job.system());
}

}  // namespace certalign::io
