#include "engine/io/writers/export_columns.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <set>

#include "engine/base/text.hpp"
#include "engine/io/records/field_values.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {

namespace {

std::string single_word(std::string_view title) {
  std::string word;
  for (const char letter : trimmed(title)) {
    const bool is_letter = static_cast<unsigned char>(letter) >= 0x80 ||
                           ((letter | 0x20) >= 'a' && (letter | 0x20) <= 'z');
    word += is_letter || is_digit(letter) ? letter : '_';
  }
  return word.empty() ? "field" : word;
}

/// Whether a float would be printed as this same number.
bool reads_back_from_float(double value) {
  if (!std::isfinite(value) || std::abs(value) > std::numeric_limits<float>::max()) {
    return !std::isfinite(value);
  }
  std::array<char, 32> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), static_cast<float>(value)).ptr;
  double back = 0.0;
  std::from_chars(digits.data(), end, back);
  return back == value && std::abs(value) <= 1 << 24;
}

bool is_missing_value(std::string_view cell) {
  return cell.empty() || is_one_of(lower_case(cell), {"na", "n/a"}) || parse_ungrouped(cell);
}

/// The type that a field's values start from, or '?' if they have to show it.
Scalar portable_type(const RecordLayout::Field& field, bool is_row) {
  if (is_row && !field.scalar.is_number()) {
    return {field.scalar.kind};
  }
  if (field.scale != 1.0 || field.shift != 0.0) {
    return field.scalar.size <= 2 && field.shift == 0.0 ? float_scalar : double_scalar;
  }
  if (field.scalar.kind == 'f' || field.scalar.size == 8) {
    return field.scalar.size == 8 ? double_scalar : float_scalar;
  }
  return {field.scalar.kind == 'i' ? 'i' : 'u', field.scalar.size};
}

Scalar type_shown_by(const ExportColumn& column, bool fits_floats) {
  using Limits = std::numeric_limits<std::int32_t>;
  if (column.is_whole && column.role != ColumnRole::intensity && column.least >= Limits::min() &&
      column.most <= Limits::max()) {
    return column.least >= 0.0 && column.most <= 255.0 ? byte_scalar : Scalar{'i', 4};
  }
  return fits_floats ? float_scalar : double_scalar;
}

std::optional<int> axis_among(const std::optional<FieldTriple>& triple, std::size_t field) {
  for (int axis = 0; triple && axis < 3; ++axis) {
    if (triple->at(axis) == field) {
      return axis;
    }
  }
  return std::nullopt;
}

}  // namespace

ExportColumns::ExportColumns(CloudExport& job, const Form& form)
    : job_(job), original_(records_of(job.cloud)) {
  const Cloud& cloud = job.cloud;
  const bool as_they_are = form.goes_by_place && original_ != nullptr &&
                           original_->roles_are_guessed && job.options.added.empty();
  add_three(ColumnRole::position, {"x", "y", "z"}, double_scalar);
  if (!as_they_are) {
    if (!cloud.intensities.empty()) {
      columns_.push_back(
          {.name = "intensity", .role = ColumnRole::intensity, .type = float_scalar});
    }
    if (!cloud.colours.empty()) {
      add_colours(form.holds_wide_colours);
    }
    if (!cloud.normals.empty()) {
      add_three(ColumnRole::normal, {"nx", "ny", "nz"}, float_scalar);
    }
  }
  if (original_ != nullptr) {
    add_fields(as_they_are);
    survey();
  }
  if (original_ != nullptr && original_->roles_are_guessed && !as_they_are) {
    note_guesses();
  }
  for (const auto& [name, values, is_flag] : job.options.added) {
    if (std::erase_if(columns_,
                      [&own = name](const ExportColumn& one) { return one.name == own; }) > 0) {
      job.notes.push_back("The field " + excerpt(name) + " was replaced.");
    }
    columns_.push_back(
        {.name = name, .type = is_flag ? byte_scalar : float_scalar, .added = values});
  }
  std::erase_if(columns_, [&](const ExportColumn& column) {
    const bool is_lost = column.type.kind == 't' && !form.holds_text;
    if (is_lost) {
      job.lost.push_back("the text in " + excerpt(column.name));
    }
    return is_lost;
  });
}

void ExportColumns::add_three(ColumnRole role, const std::array<const char*, 3>& names,
                              const Scalar& type) {
  for (int axis = 0; axis < 3; ++axis) {
    columns_.push_back({.name = names.at(axis), .role = role, .type = type, .axis = axis});
  }
}

void ExportColumns::add_colours(bool may_be_wide) {
  const bool are_fine = job_.cloud.original && job_.cloud.original->has_fine_colours;
  const bool are_wide = may_be_wide && original_ != nullptr && original_->roles.colour &&
                        original_->roles.full_colour == 65535.0;
  add_three(ColumnRole::colour, {"red", "green", "blue"}, {'u', are_wide ? 2U : 1U});
  for (ExportColumn& column : std::span(columns_).last(are_wide ? 3 : 0)) {
    column.field = original_->roles.colour->at(column.axis);
  }
  if (are_fine && !are_wide) {
    job_.notes.emplace_back("The colours were rounded to 8 bits.");
  }
}

void ExportColumns::add_fields(bool as_they_are) {
  const PointFields& roles = original_->roles;
  std::set<std::string> names{"x", "y", "z"};
  for (const ExportColumn& column : columns_) {
    names.insert(column.name);
  }
  for (const auto& [name, field, element] : named_values(job_.cloud)) {
    const Scalar type = portable_type(original_->layout.fields[field], original_->rows.has_value());
    const std::optional<int> normal_axis =
        element == 0 ? axis_among(roles.normal, field) : std::nullopt;
    if (!as_they_are && element == 0 && field == roles.intensity) {
      columns_[3].field = field;
      // Other programs look for a float.
      columns_[3].type = type.kind == '?' || type.size > 2 ? type : float_scalar;
    } else if (as_they_are && normal_axis) {
      columns_.push_back(
          {.name = name, .role = ColumnRole::normal, .type = double_scalar, .axis = *normal_axis});
    } else if (as_they_are || element > 0 || !(normal_axis || axis_among(roles.colour, field))) {
      std::string word = single_word(name);
      for (int copy = 2; !names.insert(word).second; ++copy) {
        word = single_word(name) + "_" + std::to_string(copy);
      }
      columns_.push_back({.name = word,
                          .type = type,
                          .field = field,
                          .element = element,
                          .step = original_->layout.fields[field].shift == 0.0
                                      ? original_->layout.fields[field].scale
                                      : 1.0});
    }
  }
  note_lost_fields();
}

void ExportColumns::note_lost_fields() {
  for (const RecordLayout::Field& field : original_->layout.fields) {
    if (!field.title.empty() &&
        (field.list_length || !(field.scalar.is_number() || original_->rows))) {
      job_.lost.push_back("the field " + excerpt(field.title));
    }
  }
}

void ExportColumns::survey() {
  std::vector<ExportColumn*> surveyed;
  for (ExportColumn& column : columns_) {
    if (column.field && column.type.kind != 't') {
      surveyed.push_back(&column);
    }
  }
  std::set<const ExportColumn*> need_doubles;
  for (RecordCursor cursor(job_.cloud); !surveyed.empty() && cursor.next();) {
    job_.control.throw_if_cancelled();
    for (ExportColumn* column : surveyed) {
      const double value = cursor.value(*column->field, column->element);
      column->least = std::min(column->least, value);
      column->most = std::max(column->most, value);
      column->is_whole = column->is_whole && value == std::floor(value);
      if (column->type.kind != '?') {
        continue;
      }
      if (std::isnan(value) && column->role == ColumnRole::other &&
          !is_missing_value(cursor.cell(*column->field))) {
        column->type.kind = 't';
      } else if (!need_doubles.contains(column) && !reads_back_from_float(value)) {
        need_doubles.insert(column);
      }
    }
  }
  for (ExportColumn* column : surveyed) {
    if (column->type.kind == '?') {
      column->type = type_shown_by(*column, !need_doubles.contains(column));
    }
    const bool were_whole = original_->layout.fields[*column->field].scalar.kind != 'f';
    if (were_whole && column->is_whole && std::max(-column->least, column->most) >= 0x1p53) {
      job_.notes.push_back("The values of " + excerpt(column->name) +
                           " were rounded to 16 digits.");
    }
  }
}

void ExportColumns::note_guesses() const {
  const PointFields& roles = original_->roles;
  std::vector<std::string> guesses;
  if (roles.intensity) {
    guesses.push_back("column " + count_text(*roles.intensity + 1) + " for the intensity");
  }
  if (roles.colour && !job_.cloud.colours.empty()) {
    guesses.push_back("columns " + count_text(roles.colour->front() + 1) + " to " +
                      count_text(roles.colour->back() + 1) + " for the colour");
  }
  if (!guesses.empty()) {
    job_.notes.push_back("The input names no columns, so Certalign took " + listed(guesses, "and") +
                         ".");
  }
}

std::vector<std::string> ExportColumns::other_names() const {
  std::vector<std::string> names;
  for (const ExportColumn& column : columns_) {
    if (column.role == ColumnRole::other) {
      names.push_back(column.name);
    }
  }
  return names;
}

std::span<const double> ExportColumns::values_at(const RecordCursor& cursor) {
  const Cloud& cloud = cursor.cloud();
  const bool is_gap = cursor.gap() != nullptr;
  const Vector3 position = is_gap ? Vector3::Constant(std::numeric_limits<double>::quiet_NaN())
                                  : job_.position_at(cursor);
  const Vector3 normal = cloud.normals.empty() ? Vector3::Zero() : job_.normal_at(cursor);
  values_.clear();
  for (const ExportColumn& column : columns_) {
    if (column.field) {
      values_.push_back(cursor.value(*column.field, column.element));
    } else if (!column.added.empty() && !is_gap) {
      values_.push_back(column.added[cursor.point()]);
    } else if (column.role == ColumnRole::position || column.role == ColumnRole::normal) {
      values_.push_back((column.role == ColumnRole::normal ? normal : position)[column.axis]);
    } else if (is_gap) {
      values_.push_back(0.0);
    } else {
      values_.push_back(column.role == ColumnRole::colour
                            ? cloud.colours[cursor.point()][column.axis]
                            : double{cloud.intensities[cursor.point()]});
    }
  }
  return values_;
}

}  // namespace certalign::io
