#include <algorithm>
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/io/formats/frames.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/record_rewriter.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {

namespace {

void rewrite_table(CloudExport& job, const TableFrame& frame) {
  const RecordRewriter rewriter(job);
  const auto write = [&](std::string_view lines) {
    for (std::size_t end = 0; (end = lines.find('\n')) != std::string_view::npos;
         lines.remove_prefix(end + 1)) {
      job.file.write(lines.substr(0, end));
      job.file.write(frame.ends_lines_as_dos ? "\r\n" : "\n");
    }
  };
  job.file.write(frame.has_byte_order_mark ? "\xEF\xBB\xBF" : "");
  job.for_each_record([&](const RecordCursor& cursor) { write(rewriter.row_at(cursor) += '\n'); });
  write(frame.after);
}

/// A cell that was read from between quotes has its own doubled already.
std::string with_doubled_quotes(std::string_view label) {
  std::string doubled;
  for (std::size_t at = 0; at < label.size(); ++at) {
    const bool is_quote = label[at] == '"';
    doubled.append(is_quote ? 2 : 1, label[at]);
    at += label.substr(at).starts_with("\"\"") ? 1 : 0;
  }
  return doubled;
}

void append_label(std::string& row, std::string_view label, char separator) {
  // A spreadsheet would run it as a formula.
  const bool is_formula =
      separator != ' ' && label.find_first_of("=+-@") == 0 && !parse_ungrouped(label);
  const bool needs_quotes =
      is_formula || label.empty() || label.find_first_of(" \t,;|#\"'") != std::string_view::npos;
  row += needs_quotes ? "\"" : "";
  row += is_formula ? "'" : "";
  row += with_doubled_quotes(label);
  row += needs_quotes ? "\"" : "";
}

/// Its readers know x y z, then perhaps a whole intensity from -2048 to 2047, and then a colour.
void write_pts(CloudExport& job, const ExportColumns& columns) {
  const Cloud& cloud = job.cloud;
  for (const std::string& name : columns.other_names()) {
    job.lost.push_back("the field " + excerpt(name));
  }
  if (!cloud.normals.empty()) {
    job.lost.emplace_back("the normals");
  }
  const auto [least, most] = cloud.intensities.empty() ? std::ranges::minmax_result<float>()
                                                       : std::ranges::minmax(cloud.intensities);
  const bool fits =
      least >= -2048.0F && most <= 2047.0F &&
      std::ranges::all_of(cloud.intensities, [](float one) { return one == std::floor(one); });
  if (!fits) {
    job.notes.push_back("The intensity, from " + rounded_text(least, 6) + " to " +
                        rounded_text(most, 6) +
                        ", was stretched to whole numbers from -2048 to 2047.");
  } else if (cloud.intensities.empty() && !cloud.colours.empty()) {
    job.notes.emplace_back("It has an intensity of 0, since PTS needs one before a colour.");
  }
  const double gain = fits ? 1.0 : 4095.0 / std::max<double>(most - least, 1e-30);
  const double zero = fits ? 0.0 : least + 2048.0 / gain;
  job.file.write(std::to_string(job.size()) + "\n");
  std::string row;
  job.for_each_point([&](const RecordCursor& cursor) {
    row.clear();
    for (const double coordinate : job.position_at(cursor)) {
      append_number(row, coordinate);
      row += ' ';
    }
    if (!cloud.intensities.empty()) {
      row +=
          std::to_string(std::lround(gain * (cursor.cloud().intensities[cursor.point()] - zero))) +
          ' ';
    } else if (!cloud.colours.empty()) {
      row += "0 ";
    }
    for (std::size_t channel = 0; channel < 3 && !cloud.colours.empty(); ++channel) {
      row += std::to_string(cursor.cloud().colours[cursor.point()].at(channel)) + ' ';
    }
    row.back() = '\n';
    job.file.write(row);
  });
}

/// Rows parted by blanks have a header only if they need one, and then as a comment.
std::size_t begin_table(CloudExport& job, const ExportColumns& columns, char separator) {
  std::string header;
  for (const ExportColumn& column : columns.all()) {
    header += column.name + separator;
  }
  header.back() = '\n';
  if (separator != ' ') {
    job.file.write(header);
  } else if (!columns.other_names().empty() &&
             (!job.options.added.empty() || !job.cloud.original->roles_are_guessed)) {
    job.file.write("# " + header);
  }
  return columns.all().size();
}

char separator_for(std::string_view extension) {
  if (extension == "csv") {
    return ',';
  }
  return extension == "tsv" ? '\t' : ' ';
}

bool is_same_kind_of_table(const std::string& one, const std::string& other) {
  const auto is_plain = [](const std::string& extension) {
    return !is_one_of(extension, {"csv", "tsv", "pts"});
  };
  return one == other || (is_plain(one) && is_plain(other));
}

}  // namespace

void write_table(CloudExport& job) {
  const std::string extension = extension_of(job.path);
  const auto* frame = job.frame<TableFrame>();
  if (frame != nullptr && is_same_kind_of_table(frame->extension, extension)) {
    rewrite_table(job, *frame);
    return;
  }
  job.leave_own_format({});
  const bool is_pts = extension == "pts";
  const char separator = separator_for(extension);
  ExportColumns columns(job, {.holds_text = true, .goes_by_place = separator == ' ' && !is_pts});
  if (is_pts) {
    write_pts(job, columns);
    return;
  }
  const std::size_t width = begin_table(job, columns, separator);
  const Original* original = records_of(job.cloud);
  const bool came_as_text = original != nullptr && original->rows;
  std::string row;
  job.for_each_point([&](const RecordCursor& cursor) {
    row.clear();
    const std::span<const double> values = columns.values_at(cursor);
    for (std::size_t at = 0; at < width; ++at) {
      const ExportColumn& column = columns.all()[at];
      const std::string_view cell = came_as_text && column.field
                                        ? cursor.cell(*column.field, column.element)
                                        : std::string_view();
      if (column.type.kind == 't') {
        append_label(row, cell, separator);
      } else if (column.role == ColumnRole::other && parse_number(cell) == values[at]) {
        row += cell;  // It may be a name, such as 0012.
      } else {
        append_number(row, values[at], column.type);
      }
      row += at + 1 < width ? separator : '\n';
    }
    job.file.write(row);
  });
}

}  // namespace certalign::io
