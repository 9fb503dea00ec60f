#include <array>

#include "engine/io/formats/frames.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/record_rewriter.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {

namespace {

struct PcdField {
  std::string name;
  std::string type;
  std::size_t size = 0;
  std::size_t count = 1;
};

std::string pcd_type_of(const Scalar& scalar) {
  return {static_cast<char>(scalar.kind - 'a' + 'A')};
}

/// Viewers move the points by it, so the default stays the default.
std::string moved_viewpoint(const std::optional<std::array<double, 7>>& stated, const Pose& pose) {
  if (!stated) {
    return " 0 0 0 1 0 0 0";
  }
  const auto [x, y, z, w, i, j, k] = *stated;
  const Vector3 place = pose({x, y, z});
  const Eigen::Quaterniond turn =
      Eigen::Quaterniond(pose.rotation) * Eigen::Quaterniond(w, i, j, k);
  std::string text;
  for (const double value :
       {place.x(), place.y(), place.z(), turn.w(), turn.x(), turn.y(), turn.z()}) {
    append_number(text += ' ', value);
  }
  return text;
}

void write_pcd_header(CloudExport& job, const std::vector<PcdField>& fields, std::uint64_t count,
                      const std::optional<std::array<double, 7>>& viewpoint, bool is_text) {
  std::array<std::string, 4> lines{"FIELDS", "\nSIZE", "\nTYPE", "\nCOUNT"};
  for (const PcdField& field : fields) {
    lines[0] += " " + field.name;
    lines[1] += " " + std::to_string(field.size);
    lines[2] += " " + field.type;
    lines[3] += " " + std::to_string(field.count);
  }
  const Original* original = records_of(job.cloud);
  const std::uint64_t height = original != nullptr && original->grid ? original->grid->back() : 1;
  job.file.write("# .PCD v0.7 - Point Cloud Data file format\nVERSION 0.7\n" + lines[0] + lines[1] +
                 lines[2] + lines[3] + "\nWIDTH " + std::to_string(count / height) + "\nHEIGHT " +
                 std::to_string(height) + "\nVIEWPOINT" + moved_viewpoint(viewpoint, job.pose) +
                 "\nPOINTS " + std::to_string(count) +
                 (is_text ? "\nDATA ascii\n" : "\nDATA binary\n"));
}

void note_pcd_doubles(CloudExport& job, const Scalar& type) {
  if (type.size == 8 && job.options.precision == Precision::automatic) {
    job.notes.emplace_back(
        "The coordinates are doubles, which Open3D and PCL's point types read from PCD as zeros.");
  }
}

void rewrite_pcd(CloudExport& job, const PcdFrame& frame) {
  const Original& original = *job.cloud.original;
  const RecordRewriter rewriter(job);
  std::vector<PcdField> fields;
  for (std::size_t at = 0; at < frame.names.size(); ++at) {
    const RecordLayout::Field& old = original.layout.fields[at];
    const Scalar& type = rewriter.types[at];
    fields.push_back({frame.names[at], type == old.scalar ? frame.types[at] : pcd_type_of(type),
                      type.size, old.values});
  }
  note_pcd_doubles(job, rewriter.coordinate_type());
  write_pcd_header(job, fields, original.records.size(), frame.viewpoint,
                   original.rows.has_value());
  rewriter.write_all();
}

}  // namespace

void write_pcd(CloudExport& job) {
  if (const auto* frame = job.frame<PcdFrame>()) {
    rewrite_pcd(job, *frame);
    return;
  }
  job.leave_own_format({.grid = true});
  ExportColumns columns(job, {});
  const Scalar coordinates = job.coordinate_type();
  note_pcd_doubles(job, coordinates);
  std::vector<Scalar> types;
  std::vector<PcdField> fields;
  for (const ExportColumn& column : columns.all()) {
    const Scalar& type =
        types.emplace_back(column.role == ColumnRole::position ? coordinates : column.type);
    if (column.role != ColumnRole::colour) {
      const std::string name = column.role == ColumnRole::normal
                                   ? std::string("normal_") + "xyz"[column.axis]
                                   : column.name;
      fields.push_back({name, pcd_type_of(type), type.size});
    } else if (column.axis == 0) {
      fields.push_back({"rgb", "U", 4});
    }
  }
  const Original* original = records_of(job.cloud);
  const bool keeps_gaps = original != nullptr && original->grid;
  write_pcd_header(job, fields, keeps_gaps ? original->records.size() : job.size(), std::nullopt,
                   false);
  std::string row;
  const auto write_row = [&](const RecordCursor& cursor) {
    row.clear();
    const std::span<const double> values = columns.values_at(cursor);
    for (std::size_t at = 0; at < types.size(); ++at) {
      if (columns.all()[at].role != ColumnRole::colour) {
        types[at].append(row, values[at]);
      } else if (columns.all()[at].axis == 0) {
        for (const double channel : {values[at + 2], values[at + 1], values[at], 255.0}) {
          byte_scalar.append(row, channel);
        }
      }
    }
    job.file.write(row);
  };
  keeps_gaps ? job.for_each_record(write_row) : job.for_each_point(write_row);
}

}  // namespace certalign::io
