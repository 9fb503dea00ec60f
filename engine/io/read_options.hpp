#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/errors.hpp"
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

/// What a person can say about how to read a file.
struct ReadOptions {
  /// A table's zero-based columns of x, y, z, or of sx, sy, sz, tx, ty, tz. Empty finds them.
  std::vector<std::size_t> columns;
  /// One scan of an E57 or PTX file, counted from one. Zero reads them all.
  std::size_t scan = 0;

  bool operator==(const ReadOptions&) const = default;
};

/// What is needed to offer a choice of columns.
struct ColumnQuestion {
  std::vector<std::string> wanted;             ///< "x", "y", "z", or the six of a pair.
  std::vector<std::size_t> suggested;          ///< The likeliest column for each of those.
  bool is_suggestion_likely = true;            ///< Not if the header speaks against it.
  std::vector<std::size_t> by_place;           ///< The first columns of numbers.
  std::vector<std::string> names;              ///< One a column: its header, or "Column 3".
  std::vector<std::vector<std::string>> rows;  ///< The first few, as the file spells them.
};

/// A table's columns can be taken in more than one way. Read it again with ReadOptions::columns.
class AmbiguousColumns : public FileError {
 public:
  AmbiguousColumns(const std::string& message, ColumnQuestion question)
      : FileError(message), question_(std::move(question)) {}

  const ColumnQuestion& question() const { return question_; }

 private:
  ColumnQuestion question_;
};

}  // namespace certalign::io
