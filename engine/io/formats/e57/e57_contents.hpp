#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/pose.hpp"
#include "engine/io/formats/e57/e57_pages.hpp"

namespace certalign::io {

struct E57Field {
  enum class Type : std::uint8_t { real, integer, text };

  std::string name;
  Type type = Type::real;
  unsigned bits = 64;        ///< Of each value. An integer that never changes has none.
  std::int64_t minimum = 0;  ///< An integer is stored as its distance from this.
  std::int64_t maximum = 0;
  double scale = 1.0;
  double offset = 0.0;
};

struct E57Scan {
  std::string name;
  std::size_t number = 0;  ///< From one.
  std::optional<Pose> pose;
  std::uint64_t place = 0;  ///< Of its binary section.
  std::uint64_t count = 0;
  std::vector<E57Field> fields;
  using Range = std::array<double, 2>;
  static constexpr Range byte_range{0.0, 255.0};
  std::array<Range, 3> colour_ranges{byte_range, byte_range, byte_range};
  std::optional<Range> intensity_range;
};

/// What an E57 file's XML section says.
struct E57Contents {
  std::vector<E57Scan> scans;
  std::string coordinate_system;
  bool has_pictures = false;
};

/// Also fails if this build has no XML parser.
E57Contents read_e57_contents(E57Pages& pages);

}  // namespace certalign::io
