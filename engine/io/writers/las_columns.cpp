#include "engine/io/writers/las_columns.hpp"

#include <algorithm>
#include <cmath>

#include "engine/io/formats/las/las_fields.hpp"
#include "engine/io/text/header.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::io {

namespace {

/// The formats from 6 on may name their coordinate system only as well-known text.
unsigned las_format_for(const CloudExport& job) {
  const bool has_colours = !job.cloud.colours.empty();
  if (!job.system().has_wkt() && !job.system().with_keys().empty()) {
    return has_colours ? 3 : 1;
  }
  return has_colours ? 7 : 6;
}

bool holds_column(const RecordLayout::Field& field, const ExportColumn& column) {
  if (field.scalar.kind == 'f') {
    return true;
  }
  const bool is_signed = field.scalar.kind == 'i';
  const double end =
      field.scale *
      std::exp2((field.bits > 0 ? field.bits : 8.0 * static_cast<double>(field.scalar.size)) -
                (is_signed ? 1.0 : 0.0));
  return (field.scale == 1.0 ? column.is_whole : column.step == field.scale) && column.most < end &&
         column.least >= (is_signed ? -end : 0.0);
}

/// An intensity without a field has not been surveyed.
ExportColumn with_range(ExportColumn column, const Cloud& cloud) {
  if (column.role == ColumnRole::intensity && !column.field) {
    for (const double value : cloud.intensities) {
      column.least = std::min(column.least, value);
      column.most = std::max(column.most, value);
      column.is_whole = column.is_whole && value == std::floor(value);
    }
  }
  return column;
}

/// Of at most 32 bytes, and unlike those of the layout.
std::string distinct_title(const std::string& title, const RecordLayout& layout) {
  std::string made = title.substr(0, 32);
  for (int copy = 2; std::ranges::count(layout.fields, made, &RecordLayout::Field::title) > 0;
       ++copy) {
    made = title.substr(0, 28) + "_" + std::to_string(copy);
  }
  return made;
}

}  // namespace

LasColumns::LasColumns(CloudExport& job)
    : job_(job),
      columns_(job, {.holds_wide_colours = true}),
      las_(LasFile::of_format(las_format_for(job))),
      layout_(standard_las_layout(las_.format)),
      standard_fields_(layout_.fields.size()) {
  std::string extra_entries;
  for (std::size_t column = 3; column < columns_.all().size(); ++column) {
    place(column, extra_entries);
  }
  if (!extra_entries.empty()) {
    las_.records.push_back(LasRecord::of("LASF_Spec", 4, extra_entries));
  }
  las_.point_bytes = layout_.bytes;
  record_.resize(layout_.bytes);
  for (const RecordLayout::Field& field : std::span(layout_.fields).first(standard_fields_)) {
    if (is_one_of(field.title, {"return_number", "number_of_returns"})) {
      field.write(&record_[field.offset], 1.0);
    }
  }
}

void LasColumns::place(std::size_t at, std::string& extra_entries) {
  const ExportColumn column = with_range(columns_.all()[at], job_.cloud);
  std::string name = plain_name(column.name);
  name.erase(0, name.starts_with("scalar") ? 6 : 0);  // CloudCompare's prefix.
  const std::vector<std::string> names = layout_.plain_names();
  const auto field = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  // A point that the input used must not become a withheld one.
  const bool is_standard = field >= 3 && field < standard_fields_ &&
                           (name != "withheld" || column.most == 0.0) &&
                           std::ranges::count(transfers_, field, &Transfer::field) == 0;
  if (column.role == ColumnRole::colour ||
      (is_standard && holds_column(layout_.fields[field], column))) {
    transfers_.push_back(
        {at, field, column.role == ColumnRole::colour && column.type.size == 1 ? 256.0 : 1.0});
    constexpr double seconds_a_week = 604'800.0;
    if (name == "gpstime" && (column.least < 0.0 || column.most > seconds_a_week)) {
      las_.header[las_at::encoding] |= 1;  // Adjusted standard time, and not that of the week.
    }
    return;
  }
  if (is_standard && name == "scanangle" && column.least >= -180.0 && column.most <= 180.0) {
    transfers_.push_back({at, field});
  }
  if (column.role == ColumnRole::intensity) {
    const bool is_share = column.least >= 0.0 && column.most <= 1.0;
    transfers_.push_back(
        is_share ? Transfer{at, field, 65535.0}
                 : Transfer{at, field, 65535.0 / (column.most - column.least), column.least});
    job_.notes.emplace_back(
        "The intensity was stretched to 16 bits. 'original_intensity' has its values.");
  }
  constexpr std::size_t most_extra_fields = 340;
  if (layout_.fields.size() - standard_fields_ == most_extra_fields) {
    job_.lost.push_back("the field " + excerpt(column.name));
    return;
  }
  std::string title = field < standard_fields_ ? "original_" + column.name : column.name;
  title = column.role == ColumnRole::normal ? std::string("Normal") + "XYZ"[column.axis] : title;
  if (const std::string short_title = distinct_title(title, layout_); short_title != title) {
    job_.notes.push_back("The field " + excerpt(title) + " is called " + excerpt(short_title) +
                         ", since LAS holds names of 32 bytes.");
    title = short_title;
  }
  transfers_.push_back({at, layout_.fields.size()});
  layout_.append(title, column.type);
  extra_entries += extra_bytes_entry(title, column.type);
}

const std::string& LasColumns::record_at(const RecordCursor& cursor) {
  const std::span<const double> values = columns_.values_at(cursor);
  for (const auto& [column, field, gain, zero] : transfers_) {
    layout_.fields[field].write(&record_[layout_.fields[field].offset],
                                gain * (values[column] - zero));
  }
  return record_;
}

}  // namespace certalign::io
