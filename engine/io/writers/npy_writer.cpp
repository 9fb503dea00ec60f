#include <algorithm>
#include <set>

#include "engine/base/text.hpp"
#include "engine/io/formats/frames.hpp"
#include "engine/io/formats/npy_header.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/record_rewriter.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {

namespace {

void write_npy_header(AtomicFile& file, std::string dictionary) {
  dictionary.erase(dictionary.rfind('}') + 1);
  const bool is_ascii =
      std::ranges::all_of(dictionary, [](char letter) { return (letter & 0x80) == 0; });
  const bool is_first_version = is_ascii && dictionary.size() < 65000;
  std::string start = "\x93NUMPY";
  start += {is_first_version ? '\1' : '\3', '\0'};
  const Scalar length{'u', is_first_version ? 2U : 4U};
  // The data starts at a multiple of 64 bytes.
  dictionary.append(63 - (start.size() + length.size + dictionary.size()) % 64, ' ') += '\n';
  length.append(start, static_cast<double>(dictionary.size()));
  file.write(start + dictionary);
}

void rewrite_npy(CloudExport& job, const NpyFrame& frame) {
  const Original& original = *job.cloud.original;
  RecordRewriter rewriter(job);
  Scalar type = rewriter.coordinate_type();
  const Scalar& old = original.layout.fields[original.roles.position->front()].scalar;
  // In a plain array every column shares the coordinates' type, and must not be rounded by it.
  if (original.roles_are_guessed && old.kind != 'f' && old.size > 2) {
    type.size = 8;
  }
  std::set<std::array<std::size_t, 2>, std::greater<>> spans;
  for (const std::size_t field : *original.roles.position) {
    spans.insert(frame.type_spans[field]);
  }
  for (std::size_t field = 0; field < rewriter.types.size(); ++field) {
    rewriter.types[field] = spans.contains(frame.type_spans[field]) ? type : rewriter.types[field];
  }
  std::string dictionary = frame.dictionary;
  for (const auto& [offset, size] : spans) {
    dictionary.replace(offset, size,
                       (type.order == std::endian::big ? ">f" : "<f") + std::to_string(type.size));
  }
  write_npy_header(job.file, dictionary);
  if (!frame.by_column) {
    rewriter.write_all();
    return;
  }
  std::string bytes;
  for (std::size_t field = 0; field < rewriter.types.size(); ++field) {
    job.for_each_record([&](const RecordCursor& cursor) {
      bytes.clear();
      rewriter.append_field(bytes, cursor, field);
      job.file.write(bytes);
    });
  }
}

}  // namespace

void write_npy(CloudExport& job) {
  if (const auto* frame = job.frame<NpyFrame>()) {
    rewrite_npy(job, *frame);
    return;
  }
  job.leave_own_format({});
  ExportColumns columns(job, {.goes_by_place = true});
  const std::size_t width = std::min<std::size_t>(columns.all().size(), most_npy_columns);
  std::vector<std::string> names;
  for (const ExportColumn& column : columns.all()) {
    names.size() < width ? names.push_back(column.name)
                         : job.lost.push_back("the field " + excerpt(column.name));
  }
  if (!columns.other_names().empty() &&
      (!job.options.added.empty() || !job.cloud.original->roles_are_guessed)) {
    job.notes.push_back("The array's columns are " + listed(names, "and") + ".");
  }
  // No program misreads doubles here, and they hold every other column too.
  const Scalar type = job.options.precision == Precision::floats ? float_scalar : double_scalar;
  write_npy_header(job.file, "{'descr': '<f" + std::to_string(type.size) +
                                 "', 'fortran_order': False, 'shape': (" +
                                 std::to_string(job.size()) + ", " + std::to_string(width) +
                                 "), }");
  std::string row;
  job.for_each_point([&](const RecordCursor& cursor) {
    row.clear();
    for (const double value : columns.values_at(cursor).first(width)) {
      type.append(row, value);
    }
    job.file.write(row);
  });
}

}  // namespace certalign::io
