#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/io/formats/las/las_fields.hpp"
#include "engine/io/formats/las/las_file.hpp"
#include "engine/io/formats/las/laz.hpp"
#include "engine/io/text/header.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/precision.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {
namespace {

/// A cloud from another format, as LAS records. A column goes to the standard field of its name if
/// that holds its values, and otherwise to extra bytes.
class LasColumns {
 public:
  explicit LasColumns(CloudExport& job);

  /// Without its scale, offset, bounds and counts.
  const LasFile& las() const { return las_; }
  /// Without its coordinates.
  const std::string& record_at(const RecordCursor& cursor);

 private:
  struct Transfer {
    std::size_t column = 0;
    std::size_t field = 0;
    double gain = 1.0;
    double zero = 0.0;
  };

  void place(std::size_t at, std::string& extra_entries);

  CloudExport& job_;
  ExportColumns columns_;
  LasFile las_;
  RecordLayout layout_;
  std::size_t standard_fields_ = 0;
  std::vector<Transfer> transfers_;
  std::string record_;
};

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

constexpr double most_las_steps = 2.1e9;

double power_of_ten_below(double value) {
  return std::pow(10.0, std::floor(std::log10(value) + 1e-9));
}

/// Each axis gets the finest scale of those that turn into it.
Vector3 moved_scale(const Vector3& scale, const Pose& pose) {
  Vector3 moved = Vector3::Constant(scale.cwiseAbs().maxCoeff());
  for (int to = 0; to < 3; ++to) {
    for (int from = 0; from < 3; ++from) {
      moved[to] = std::abs(pose.rotation(to, from)) > 0.1
                      ? std::min(moved[to], std::abs(scale[from]))
                      : moved[to];
    }
  }
  return moved * power_of_ten_below(2.0 * pose.scale);
}

/// Keeps the offset and the scale where the box fits them. True if the scale had to grow.
bool fit_las_grid(LasFile& las, const Box3& box) {
  bool is_coarser = false;
  for (int axis = 0; axis < 3; ++axis) {
    double& scale = las.scale[axis];
    double& offset = las.offset[axis];
    const auto fits = [&] {
      return std::max(box.max()[axis] - offset, offset - box.min()[axis]) < most_las_steps * scale;
    };
    while (!fits()) {
      const double round = power_of_ten_below(1e6 * scale);
      offset = round * std::round(box.center()[axis] / round);
      if (!fits()) {
        scale *= 10.0;
        is_coarser = true;
      }
    }
    const auto stored = [&](double value) {
      return std::nearbyint((value - offset) / scale) * scale + offset;
    };
    las.bounds.min()[axis] = stored(box.min()[axis]);
    las.bounds.max()[axis] = stored(box.max()[axis]);
  }
  return is_coarser;
}

void count_returns(LasFile& las, const std::array<std::uint64_t, 16>& returns) {
  for (std::size_t number = 1; number <= (las.is_version_1_4() ? 15U : 5U); ++number) {
    las.is_version_1_4()
        ? store_at(las.header, las_at::returns + 8 * (number - 1), returns.at(number))
        : store_at(las.header, las_at::old_returns + 4 * (number - 1),
                   static_cast<std::uint32_t>(returns.at(number)));
  }
}

/// In the form that the file's version asks for, as far as that can be had.
CoordinateSystem system_for(CloudExport& job, const LasFile& las) {
  CoordinateSystem wanted = job.system();
  CoordinateSystem own = las.system();
  const bool is_compound = wanted.wkt.starts_with("COMP") || own.wkt.starts_with("COMP");
  if (wanted == own ||
      (wanted.epsg_code() != 0 && wanted.epsg_code() == own.epsg_code() && !is_compound)) {
    return own;
  }
  if (wanted.empty() || (wanted.has_wkt() && las.is_version_1_4())) {
    return wanted;
  }
  CoordinateSystem keyed = wanted.with_keys();
  if (keyed.empty()) {
    job.lost.push_back("the coordinate system (" + wanted.name() +
                       "), which is no well-known text");
  } else if (keyed.geo_tiff[0].empty()) {
    job.notes.push_back("Its coordinate system (" + wanted.name() +
                        ") is given as text, which strict readers of this LAS version ignore.");
  }
  return keyed;
}

void give_system(CloudExport& job, LasFile& las) {
  const CoordinateSystem system = system_for(job, las);
  const bool changes = system != las.system();
  if (!las.set_system(system)) {
    job.lost.push_back("the coordinate system (" + system.name() + ")");
  } else if (changes && las.format >= 6 && system.wkt.empty() && !system.empty()) {
    job.notes.push_back("Its coordinate system (" + system.name() +
                        ") is given as GeoTIFF keys, like the target's. Strict readers of this "
                        "point format want text.");
  }
}

/// `record_at` gives each record but for its coordinates. It is called for gaps if `with_gaps`.
void write_las_records(CloudExport& job, LasFile& las, bool with_gaps,
                       const std::function<void(const RecordCursor&, std::string&)>& record_at) {
  give_system(job, las);
  las.is_compressed = false;
  std::optional<LazPacker> packer;
  if (extension_of(job.path) == "laz") {
    packer.emplace(las, job.control);
  } else {
    job.file.write(las.head(las.count * las.point_bytes));
  }
  const RecordLayout layout = las_layout(las);
  std::string record;
  const auto write = [&](const RecordCursor& cursor) {
    record_at(cursor, record);
    const Vector3 position = job.position_at(cursor);
    for (int axis = 0; axis < 3; ++axis) {
      layout.fields[axis].write(&record[layout.fields[axis].offset], position[axis]);
    }
    packer ? packer->add(record) : job.file.write(record);
  };
  with_gaps ? job.for_each_record(write) : job.for_each_point(write);
  if (packer) {
    const std::vector<std::string> pieces = packer->finish();
    std::uint64_t bytes = 0;
    for (const std::string& piece : pieces) {
      bytes += piece.size();
    }
    job.file.write(las.head(bytes));
    for (const std::string& piece : pieces) {
      job.file.write(piece);
    }
  }
  for (const LasRecord& extended : las.records) {
    job.file.write(extended.is_extended ? extended.bytes() : "");
  }
}

Box3 moved_box(const CloudExport& job, bool with_gaps) {
  Box3 box;
  for (const Vector3& point : job.cloud.points) {
    job.control.throw_if_cancelled();
    box.extend(job.pose(point));
  }
  for (const Gap& gap : with_gaps ? job.cloud.original->gaps : std::span<const Gap>()) {
    box.extend(gap.why == Absence::withheld ? job.pose(gap.position) : gap.position);
  }
  if (!box.sizes().allFinite()) {
    job.fail("its coordinates are too large for LAS");
  }
  return box;
}

void rewrite_las(CloudExport& job, LasFile las) {
  if (las.find("copc", 1) != nullptr || las.find("LAStools", 30) != nullptr) {
    job.notes.emplace_back(
        "Its spatial index (COPC or LAX) no longer fits the points, and was left out.");
  }
  constexpr unsigned external_waveforms_bit = 4;
  if ((load<std::uint8_t>(&las.header[las_at::encoding]) & external_waveforms_bit) != 0) {
    job.notes.push_back("Its waveforms lie in a .wdp file. Copy that beside it, as " +
                        printable(job.path.stem().string()) + ".wdp.");
  }
  std::erase_if(las.records, is_about_compression);
  las.scale = moved_scale(las.scale, job.pose);
  if (fit_las_grid(las, moved_box(job, true))) {
    job.notes.push_back("The scale had to grow to " + rounded_text(las.scale.maxCoeff()) +
                        " to hold the moved points.");
  }
  const Original& original = *job.cloud.original;
  write_las_records(job, las, true, [&](const RecordCursor& cursor, std::string& record) {
    record = cursor.record();
    for (int axis = 0; original.roles.normal && axis < 3; ++axis) {
      const RecordLayout::Field& field = original.layout.fields[original.roles.normal->at(axis)];
      field.write(&record[field.offset], job.normal_at(cursor)[axis]);
    }
  });
}

}  // namespace

void write_las(CloudExport& job) {
  if (extension_of(job.path.stem()) == "copc") {
    job.notes.emplace_back("It is not COPC, so some programs will refuse it under this name.");
  }
  if (const auto* las = job.frame<LasFile>()) {
    rewrite_las(job, *las);
    return;
  }
  job.leave_own_format({});
  LasColumns columns(job);
  LasFile las = columns.las();
  las.count = job.size();
  const Box3 box = moved_box(job, false);
  // A tenth of the input's step, or a millionth of its size if that is finer, as far as fits.
  const double size = std::max(box.diagonal().norm(), 1e-6);
  const double step = job.pose.scale * coordinate_step(job.cloud, job.control);
  // Merged scans keep the finest of their steps, as each would by itself.
  las.scale.setConstant(
      power_of_ten_below(job.parts != nullptr ? std::max(step, 1e-8 * size)
                                              : std::clamp(0.1 * step, 1e-10 * size, 1e-6 * size)));
  fit_las_grid(las, box);
  las.scale.setConstant(las.scale.maxCoeff());
  fit_las_grid(las, box);
  if (las.scale.x() > 1.001 * step) {
    job.notes.push_back("LAS holds the coordinates in steps of " + rounded_text(las.scale.x()) +
                        ".");
  }
  const RecordLayout layout = standard_las_layout(las.format);
  const auto& number =
      *std::ranges::find(layout.fields, "return_number", &RecordLayout::Field::title);
  std::array<std::uint64_t, 16> returns{};
  job.for_each_point([&](const RecordCursor& cursor) {
    ++returns.at(static_cast<std::size_t>(number.read(&columns.record_at(cursor)[number.offset])));
  });
  count_returns(las, returns);
  write_las_records(job, las, false, [&](const RecordCursor& cursor, std::string& record) {
    record = columns.record_at(cursor);
  });
}

}  // namespace certalign::io
