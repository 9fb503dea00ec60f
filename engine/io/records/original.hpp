#pragma once

#include <any>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/io/records/coordinate_system.hpp"
#include "engine/io/records/record_layout.hpp"
#include "engine/io/text/cells.hpp"
#include "engine/io/text/numbers.hpp"

namespace certalign::io {

/// Strings of bytes, to be read in the order they came. It grows in blocks, so that nothing is ever
/// copied, and a record that repeats the one before takes one byte.
class RecordStore {
 public:
  void add(std::string_view record);
  std::size_t size() const { return size_; }

  class Reader {
   public:
    explicit Reader(const RecordStore& store) : store_(store) {}
    /// There must be one. It lasts as long as the store.
    std::string_view next();

   private:
    const RecordStore& store_;
    std::size_t next_block_ = 0;
    std::string_view rest_;
    std::string_view last_;
  };

 private:
  std::vector<std::string> blocks_;
  std::size_t last_start_ = 0;  ///< In the last block.
  std::size_t last_size_ = 0;
  std::size_t size_ = 0;
};

enum class Absence : std::uint8_t { not_finite, no_return, withheld };

/// A record that is no point of the cloud.
struct Gap {
  std::uint32_t record = 0;
  Absence why = Absence::not_finite;
  Vector3 position;
};

/// How records that are rows of text are spelled.
struct RowForm {
  Separator separator = Separator::blanks;
  NumberStyle style;
};

/// What a cloud's file held beside the points. With the cloud, it is enough to write the file
/// again.
struct Original {
  RecordLayout layout;
  PointFields roles;
  bool roles_are_guessed = false;
  bool has_fine_colours = false;  ///< Finer than the cloud's bytes.

  /// One for each point and each gap, without its coordinates. None for OBJ, STL and OFF.
  RecordStore records;
  std::optional<RowForm> rows;  ///< Otherwise the records are binary.
  std::vector<Gap> gaps;
  std::string fill_values;  ///< Those that marked no return: "z = -9999".

  std::optional<std::array<std::uint64_t, 2>> grid;  ///< Width and height, if it is organised.
  double step = 0.0;                                 ///< Of coordinates stored as integers.
  CoordinateSystem system;
  std::vector<std::string> scans;  ///< The names of all the file's scans, if it has several.

  /// The headers and other parts, in a type that only its own format's writer knows.
  std::any frame;
  std::vector<std::string> parts;  ///< Those that other formats lose: "the texture coordinates".
  std::vector<std::string> unmoved_parts;  ///< Those that its own format copies, and ought to move.
  std::vector<std::string> notes;          ///< Sentences about how the file was read.
};

/// Null unless the cloud has a record for each point.
const Original* records_of(const Cloud& cloud);

/// The cloud's, or none.
CoordinateSystem system_of(const Cloud& cloud);

/// Where a binary record's coordinates lie, which are not stored: an offset and a size for each, in
/// ascending order. None if lists move them about.
std::vector<std::array<std::size_t, 2>> coordinate_spans(const Original& original);

/// "2 non-finite points and 10 withheld points".
std::string dropped_text(const Cloud& cloud);

}  // namespace certalign::io
