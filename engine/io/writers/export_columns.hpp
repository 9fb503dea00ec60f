#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "engine/io/writers/cloud_export.hpp"

namespace certalign::io {

enum class ColumnRole : std::uint8_t { position, intensity, colour, normal, other };

/// One value of each point, for a format other than the cloud's own.
struct ExportColumn {
  std::string name;  ///< Unique, and a single word that no program takes for a formula.
  ColumnRole role = ColumnRole::other;
  /// A float, a double or an integer of up to four bytes, whichever holds the values; or 't'.
  Scalar type;
  int axis = 0;                      ///< Of a position, a colour or a normal.
  std::optional<std::size_t> field;  ///< Without one, the value is the cloud's.
  std::size_t element = 0;
  std::span<const float> added;  ///< The values of an `AddedField`.
  double step = 1.0;             ///< If the field holds whole multiples of another number.

  // Of a field's values.
  double least = std::numeric_limits<double>::infinity();
  double most = -least;
  bool is_whole = true;
};

/// The columns x, y, z, intensity, colour and normal, as far as the cloud has them, and then its
/// other fields.
class ExportColumns {
 public:
  struct Form {
    bool holds_text = false;
    /// Its columns have no names, so unnamed ones keep their order and their values.
    bool goes_by_place = false;
    bool holds_wide_colours = false;  ///< Of 16 bits, if the cloud's file had such.
  };

  /// Adds the fields that cannot be columns to the job's `lost`.
  ExportColumns(CloudExport& job, const Form& form);

  const std::vector<ExportColumn>& all() const { return columns_; }
  /// The names of those that are no position, intensity, colour or normal.
  std::vector<std::string> other_names() const;

  /// One for each column. A colour fills its type's range, and text is NaN.
  std::span<const double> values_at(const RecordCursor& cursor);

 private:
  void add_three(ColumnRole role, const std::array<const char*, 3>& names, const Scalar& type);
  void add_colours(bool may_be_wide);
  void add_fields(bool as_they_are);
  void note_lost_fields();
  void survey();
  void note_guesses() const;

  CloudExport& job_;
  const Original* original_;
  std::vector<ExportColumn> columns_;
  std::vector<double> values_;
};

}  // namespace certalign::io
