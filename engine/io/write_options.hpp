#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/io/records/coordinate_system.hpp"

namespace certalign::io {

/// The type of the coordinates, in a format that offers a choice.
enum class Precision : std::uint8_t { automatic, floats, doubles };

/// A field that the cloud's file did not have, with a value for each point.
struct AddedField {
  std::string name;
  std::span<const float> values;
  bool is_flag = false;  ///< Its values are 0 and 1.
};

struct WriteOptions {
  /// That of the frame which the cloud is moved into. Without it the cloud keeps its own.
  std::optional<CoordinateSystem> system;
  Precision precision = Precision::automatic;
  std::vector<AddedField> added;  ///< These replace fields of the same names.
};

}  // namespace certalign::io
