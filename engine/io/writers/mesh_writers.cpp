#include <algorithm>
#include <array>

#include "engine/io/formats/frames.hpp"
#include "engine/io/text/line_reader.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/record_rewriter.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {

namespace {

std::string three_numbers(const Vector3& values, const Scalar& type = double_scalar) {
  std::string text;
  for (const double value : values) {
    append_number(text += ' ', value, type);
  }
  return text;
}

/// Copies a mesh's text, and moves the three numbers after each of two keywords.
void rewrite_mesh_text(CloudExport& job, const std::string& bytes, std::string_view point_keyword,
                       std::string_view normal_keyword) {
  InputFile text = InputFile::of_bytes(job.path.string(), bytes);
  const std::string ending = bytes.substr(0, 4096).find('\r') == std::string::npos ? "\n" : "\r\n";
  LineReader lines(text);
  while (const std::optional<std::string_view> next = lines.next()) {
    job.control.throw_if_cancelled();
    std::string line(*next);
    std::string_view words = line;
    const std::string keyword = lower_case(take_word(words));
    if (keyword != point_keyword && keyword != normal_keyword) {
      job.file.write(line + ending);
      continue;
    }
    while (line.ends_with('\\')) {
      line.back() = ' ';
      line += lines.next_uncommented().value_or("");
    }
    words = line;
    take_word(words);
    if (keyword == "facet") {
      take_word(words);
    }
    const std::string head(line, 0, words.data() - line.data());
    std::array<std::optional<double>, 3> values;
    for (std::optional<double>& value : values) {
      const std::string_view word = take_word(words);
      value = parse_ungrouped(word.substr(0, word.find('#')));
    }
    if (values[0] && values[1] && values[2]) {
      const Vector3 old(*values[0], *values[1], *values[2]);
      line = head +
             three_numbers(keyword == point_keyword ? job.pose(old)
                                                    : Vector3(job.pose.rotation * old)) +
             std::string(words);
    }
    job.file.write(line + ending);
  }
}

void note_missing_materials(CloudExport& job, const std::string& bytes) {
  const std::size_t at = bytes.find("mtllib ");
  if (at == std::string::npos) {
    return;
  }
  const std::string_view rest = std::string_view(bytes).substr(at + 7, 256);
  const std::string_view name = trimmed(rest.substr(0, rest.find_first_of("\r\n")));
  std::error_code error;
  if (!std::filesystem::exists(job.path.parent_path() / name, error)) {
    job.notes.push_back("Its materials are in " + excerpt(name) +
                        ". Copy that, and any textures, beside it.");
  }
}

using Facet = std::array<Vector3, 4>;  ///< The normal, and the corners.

void write_stl_facet(CloudExport& job, const Facet& facet, bool is_binary,
                     std::string_view attribute) {
  std::string bytes;
  if (is_binary) {
    for (const Vector3& three : facet) {
      for (const double value : three) {
        float_scalar.append(bytes, value);
      }
    }
    bytes += attribute;
  } else {
    bytes = "facet normal" + three_numbers(facet[0], float_scalar) + "\nouter loop\nvertex" +
            three_numbers(facet[1]) + "\nvertex" + three_numbers(facet[2]) + "\nvertex" +
            three_numbers(facet[3]) + "\nendloop\nendfacet\n";
  }
  job.control.throw_if_cancelled();
  job.file.write(bytes);
}

void rewrite_binary_stl(CloudExport& job, std::string_view bytes) {
  job.file.write(bytes.substr(0, 84));
  for (bytes.remove_prefix(84); bytes.size() >= 50; bytes.remove_prefix(50)) {
    Facet facet;
    for (std::size_t at = 0; at < facet.size(); ++at) {
      const char* three = &bytes[12 * at];
      const Vector3 old(load<float>(three), load<float>(three + 4), load<float>(three + 8));
      facet.at(at) = at == 0 ? Vector3(job.pose.rotation * old) : job.pose(old);
    }
    write_stl_facet(job, facet, true, bytes.substr(48, 2));
  }
}

}  // namespace

void write_obj(CloudExport& job) {
  if (const auto* frame = job.frame<ObjFrame>()) {
    rewrite_mesh_text(job, frame->bytes, "v", "vn");
    note_missing_materials(job, frame->bytes);
    return;
  }
  const Cloud& cloud = job.cloud;
  job.leave_own_format({.faces = true});
  const ExportColumns columns(job, {});
  for (const ExportColumn& column : columns.all()) {
    if (column.role == ColumnRole::other || column.role == ColumnRole::intensity) {
      job.lost.push_back("the field " + excerpt(column.name));
    }
  }
  job.for_each_point([&](const RecordCursor& cursor) {
    std::string lines = "v" + three_numbers(job.position_at(cursor));
    if (!cloud.colours.empty()) {
      const auto [red, green, blue] = cursor.cloud().colours[cursor.point()];
      lines += three_numbers(Vector3(red, green, blue) / 255.0, float_scalar);
    }
    if (!cloud.normals.empty()) {
      lines += "\nvn" + three_numbers(job.normal_at(cursor), float_scalar);
    }
    job.file.write(lines += '\n');
  });
  for (const Triangle& triangle : cloud.triangles) {
    job.control.throw_if_cancelled();
    std::string line = "f";
    for (const std::uint32_t corner : triangle) {
      const std::string number = std::to_string(corner + 1);
      line += " " + number + (cloud.normals.empty() ? "" : "//" + number);
    }
    job.file.write(line += '\n');
  }
}

void write_stl(CloudExport& job) {
  const Cloud& cloud = job.cloud;
  const auto* frame = job.frame<StlFrame>();
  if (frame != nullptr && !frame->is_binary) {
    rewrite_mesh_text(job, frame->bytes, "vertex", "facet");
    return;
  }
  if (cloud.triangles.empty()) {
    job.fail("STL holds only faces, and this cloud has none. Choose PLY or OBJ");
  }
  const bool is_binary = job.coordinate_type().size == 4;
  if (frame != nullptr && is_binary) {
    rewrite_binary_stl(job, frame->bytes);
    return;
  }
  job.leave_own_format({.faces = true});
  const ExportColumns columns(job, {});
  for (const ExportColumn& column : std::span(columns.all()).subspan(3)) {
    job.lost.push_back("the field " + excerpt(column.name));
  }
  std::vector<bool> is_used(cloud.size());
  std::string header =
      is_binary ? std::string(80, ' ').replace(0, 9, "Certalign") : "solid aligned\n";
  if (is_binary) {
    append_little_endian(header, static_cast<std::uint32_t>(cloud.triangles.size()));
  } else {
    job.notes.emplace_back("It is written as text, since binary STL has only floats.");
  }
  job.file.write(header);
  for (const Triangle& triangle : cloud.triangles) {
    Facet facet;
    for (std::size_t corner = 0; corner < 3; ++corner) {
      facet.at(corner + 1) = job.pose(cloud.points[triangle.at(corner)]);
      is_used[triangle.at(corner)] = true;
    }
    facet[0] = (facet[2] - facet[1]).cross(facet[3] - facet[1]).normalized();
    write_stl_facet(job, facet, is_binary, {"\0\0", 2});
  }
  job.file.write(is_binary ? "" : "endsolid aligned\n");
  if (std::find(is_used.begin(), is_used.end(), false) != is_used.end()) {
    job.lost.emplace_back("the points that belong to no face");
  }
}

}  // namespace certalign::io
