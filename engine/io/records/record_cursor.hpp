#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/io/records/original.hpp"

namespace certalign::io {

/// Walks a cloud's records in the file's order, gaps included. For a cloud without records it walks
/// the points, and there are no fields to ask for.
class RecordCursor {
 public:
  explicit RecordCursor(const Cloud& cloud);

  bool next();
  const Cloud& cloud() const { return cloud_; }

  /// Null at a point.
  const Gap* gap() const { return gap_; }
  std::size_t point() const { return passed_ - 1 - gaps_passed_; }
  const Vector3& position() const {
    return gap_ != nullptr ? gap_->position : cloud_.points[point()];
  }

  /// The bytes, or the row with any comments above it. Its coordinates are zero.
  std::string_view record() const { return record_; }
  /// Of a binary record: all the field's bytes.
  std::string_view bytes(std::size_t field) const;
  /// Of a row: a part of `record`, or empty if the row is too short.
  std::string_view cell(std::size_t field, std::size_t element = 0) const;
  /// NaN for a cell that is no number.
  double value(std::size_t field, std::size_t element = 0) const;

 private:
  void restore(std::string_view kept);
  void find_fields();

  const Cloud& cloud_;
  const Original* original_;
  std::optional<RecordStore::Reader> reader_;
  std::vector<std::array<std::size_t, 2>> spans_;
  bool has_lists_ = false;
  std::size_t passed_ = 0;
  std::size_t gaps_passed_ = 0;
  const Gap* gap_ = nullptr;
  std::string restored_;
  std::string_view record_;
  Cells cells_;
  std::vector<std::size_t> starts_;  ///< Each field's first byte or cell.
};

}  // namespace certalign::io
