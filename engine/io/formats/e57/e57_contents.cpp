#include "engine/io/formats/e57/e57_contents.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include "engine/base/text.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/text/words.hpp"

#ifndef CERTALIGN_HAS_PUGIXML

namespace certalign::io {

E57Contents read_e57_contents(E57Pages& pages) {
  pages.file().fail(
      "it is an E57 file, and this build of Certalign has no E57 reader. Install libpugixml-dev "
      "and build it again, or convert the file to LAS");
}

}  // namespace certalign::io

#else

#include <pugixml.hpp>

namespace certalign::io {

namespace {

class E57ScanParser {
 public:
  E57ScanParser(const InputFile& file, std::size_t number) : file_(file), scan_{.number = number} {}

  E57Scan parse(const pugi::xml_node& node) {
    const pugi::xml_node points = node.child("points");
    if (points.attribute("fileOffset").empty() || points.attribute("recordCount").empty()) {
      fail("it does not say where its points are, or how many");
    }
    if (!points.child("codecs").select_nodes("*[not(bitPackCodec)]").empty()) {
      fail("its points are packed by an unknown codec");
    }
    scan_.name = printable(std::string_view(node.child_value("name")).substr(0, 200));
    scan_.place = attribute<std::uint64_t>(points, "fileOffset", 0);
    scan_.count = attribute<std::uint64_t>(points, "recordCount", 0);
    add_fields(points.child("prototype"), "");
    if (const pugi::xml_node pose = node.child("pose")) {
      scan_.pose = pose_in(pose);
    }
    const std::array<std::string, 3> channels{"colorRed", "colorGreen", "colorBlue"};
    for (std::size_t channel = 0; channel < channels.size(); ++channel) {
      scan_.colour_ranges.at(channel) = colour_range_of(node, channels.at(channel));
    }
    scan_.intensity_range = limits_of(node.child("intensityLimits"), "intensity");
    return scan_;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    file_.fail(cause, "scan " + count_text(scan_.number));
  }

  template <typename Number>
  Number number_in(std::string_view text, Number absent, std::string_view what) const {
    text = trimmed(text);
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    Number value = absent;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (!text.empty() && (error != std::errc() || end != text.data() + text.size() ||
                          !std::isfinite(static_cast<double>(value)))) {
      fail(excerpt(text) + " cannot be its " + printable(what));
    }
    return value;
  }

  template <typename Number>
  Number attribute(const pugi::xml_node& node, const char* name, Number absent) const {
    return number_in(node.attribute(name).value(), absent, name);
  }

  /// An empty element is zero.
  double value_of(const pugi::xml_node& node) const {
    return number_in(node.child_value(), 0.0, node.name()) * attribute(node, "scale", 1.0) +
           attribute(node, "offset", 0.0);
  }

  Pose pose_in(const pugi::xml_node& node) const {
    const pugi::xml_node shift = node.child("translation");
    Pose pose{.translation = {value_of(shift.child("x")), value_of(shift.child("y")),
                              value_of(shift.child("z"))}};
    const pugi::xml_node turn = node.child("rotation");
    const Eigen::Quaterniond quaternion(value_of(turn.child("w")), value_of(turn.child("x")),
                                        value_of(turn.child("y")), value_of(turn.child("z")));
    // Some programs write zeros for no rotation.
    if (quaternion.norm() != 0.0) {
      if (!(std::abs(quaternion.norm() - 1.0) < 0.01)) {
        fail("its rotation is a quaternion of length " + rounded_text(quaternion.norm()) +
             ", not 1");
      }
      pose.rotation = quaternion.normalized().toRotationMatrix();
    }
    return pose;
  }

  std::optional<E57Scan::Range> limits_of(const pugi::xml_node& limits,
                                          const std::string& name) const {
    const E57Scan::Range range{value_of(limits.child((name + "Minimum").c_str())),
                               value_of(limits.child((name + "Maximum").c_str()))};
    return range[1] > range[0] ? std::optional(range) : std::nullopt;
  }

  E57Scan::Range colour_range_of(const pugi::xml_node& scan, const std::string& name) const {
    std::optional<E57Scan::Range> range = limits_of(scan.child("colorLimits"), name);
    if (!range) {
      const pugi::xml_node field = scan.child("points").child("prototype").child(name.c_str());
      const double scale = attribute(field, "scale", 1.0);
      const bool is_real = std::string_view(field.attribute("type").value()) == "Float";
      range = {scale * attribute(field, "minimum", 0.0),
               scale * attribute(field, "maximum", is_real ? 1.0 : 255.0)};
    }
    return range->back() > range->front() && range->back() <= 65535.0 ? *range
                                                                      : E57Scan::byte_range;
  }

  /// Each leaf of the prototype has a stream of its own, in this order.
  void add_fields(const pugi::xml_node& parent, const std::string& prefix) {
    for (const pugi::xml_node& node : parent.children()) {
      if (node.type() != pugi::node_element) {
        continue;
      }
      const std::string name = prefix + node.name();
      if (scan_.fields.size() == limits::e57_fields || name.size() > 256) {
        fail("its points have more than the limit of " + counted(limits::e57_fields, "field") +
             ", or one with an endless name");
      }
      if (is_one_of(node.attribute("type").value(), {"Structure", "Vector"})) {
        add_fields(node, name + "_");
      } else {
        scan_.fields.push_back(field_in(node, name));
      }
    }
  }

  E57Field field_in(const pugi::xml_node& node, const std::string& name) const {
    const std::string_view type = node.attribute("type").value();
    if (type == "Float") {
      const bool is_single = std::string_view(node.attribute("precision").value()) == "single";
      return {.name = name, .bits = is_single ? 32U : 64U};
    }
    if (type == "String") {
      return {.name = name, .type = E57Field::Type::text, .bits = 0};
    }
    using Limits = std::numeric_limits<std::int64_t>;
    E57Field field{.name = name,
                   .type = E57Field::Type::integer,
                   .minimum = attribute(node, "minimum", Limits::min()),
                   .maximum = attribute(node, "maximum", Limits::max()),
                   .scale = attribute(node, "scale", 1.0),
                   .offset = attribute(node, "offset", 0.0)};
    if (!is_one_of(type, {"Integer", "ScaledInteger"}) || field.minimum > field.maximum ||
        field.scale == 0.0) {
      fail("the field " + excerpt(name) + " has an impossible type, range or scale");
    }
    field.bits = static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(field.maximum) -
                                                      static_cast<std::uint64_t>(field.minimum)));
    return field;
  }

  const InputFile& file_;
  E57Scan scan_;
};

}  // namespace

E57Contents read_e57_contents(E57Pages& pages) {
  const InputFile& file = pages.file();
  std::string xml = pages.read_xml();
  // pugixml expands no entities that a document defines, and opens no other file.
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer_inplace(
      xml.data(), xml.size(), pugi::parse_default | pugi::parse_trim_pcdata);
  const pugi::xml_node root = document.child("e57Root");
  if (!result || root.empty()) {
    file.fail(result ? "it has no e57Root" : as_clause(result.description()),
              "XML section, byte " + count_text(static_cast<std::size_t>(result.offset)));
  }
  E57Contents contents{.coordinate_system = root.child_value("coordinateMetadata"),
                       .has_pictures = !root.child("images2D").first_child().empty()};
  for (const pugi::xml_node& node : root.child("data3D").children("vectorChild")) {
    if (contents.scans.size() == limits::scans) {
      file.fail("it has more than the limit of " + counted(limits::scans, "scan"));
    }
    contents.scans.push_back(E57ScanParser(file, contents.scans.size() + 1).parse(node));
  }
  return contents;
}

}  // namespace certalign::io

#endif
