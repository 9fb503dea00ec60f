#include "engine/io/formats/frames.hpp"
#include "engine/io/formats/ply_header.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/record_rewriter.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {

namespace {

std::string ply_property(const Scalar& type, const std::string& name) {
  return "property " + std::string(ply_type_name(type)) + " " + name;
}

void note_ply_doubles(CloudExport& job, const Scalar& type) {
  if (type.size == 8 && job.options.precision == Precision::automatic) {
    job.notes.emplace_back("The coordinates are doubles, which PCL's point types read as zeros.");
  }
}

void rewrite_ply(CloudExport& job, const PlyFrame& frame) {
  const Original& original = *job.cloud.original;
  const RecordRewriter rewriter(job);
  std::vector<std::string> header = frame.header;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const RecordLayout::Field& field = original.layout.fields[original.roles.position->at(axis)];
    if (field.scalar != rewriter.coordinate_type()) {
      header[frame.coordinate_lines.at(axis)] =
          ply_property(rewriter.coordinate_type(), field.title);
    }
  }
  for (const std::string& line : header) {
    job.file.write(line + "\n");
  }
  job.file.write(frame.before);
  rewriter.write_all();
  job.file.write(frame.after);
  if (original.layout.fields[original.roles.position->front()].scalar.size != 8) {
    note_ply_doubles(job, rewriter.coordinate_type());
  }
}

}  // namespace

void write_ply(CloudExport& job) {
  if (const auto* frame = job.frame<PlyFrame>()) {
    rewrite_ply(job, *frame);
    return;
  }
  const Cloud& cloud = job.cloud;
  job.leave_own_format({.faces = true});
  ExportColumns columns(job, {});
  const Scalar coordinates = job.coordinate_type();
  note_ply_doubles(job, coordinates);
  job.file.write("ply\nformat binary_little_endian 1.0\nelement vertex " +
                 std::to_string(job.size()) + "\n");
  std::vector<Scalar> types;
  for (const ExportColumn& column : columns.all()) {
    types.push_back(column.role == ColumnRole::position ? coordinates : column.type);
    job.file.write(ply_property(types.back(), column.name) + "\n");
  }
  if (!cloud.triangles.empty()) {
    job.file.write("element face " + std::to_string(cloud.triangles.size()) +
                   "\nproperty list uchar uint vertex_indices\n");
  }
  job.file.write("end_header\n");
  std::string row;
  job.for_each_point([&](const RecordCursor& cursor) {
    row.clear();
    const std::span<const double> values = columns.values_at(cursor);
    for (std::size_t column = 0; column < types.size(); ++column) {
      types[column].append(row, values[column]);
    }
    job.file.write(row);
  });
  for (const Triangle& triangle : cloud.triangles) {
    job.control.throw_if_cancelled();
    row.assign(1, 3);
    for (const std::uint32_t corner : triangle) {
      append_little_endian(row, corner);
    }
    job.file.write(row);
  }
}

}  // namespace certalign::io
