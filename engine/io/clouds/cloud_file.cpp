#include "engine/io/clouds/cloud_file.hpp"

#include <algorithm>
#include <array>

#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_format.hpp"
#include "engine/io/formats/las/laszip_codec.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/export_notes.hpp"
#include "engine/io/writers/writers.hpp"

namespace certalign::io {
namespace {

constexpr std::array<std::string_view, 14> writer_extensions{"ply", "pcd", "las", "laz", "e57",
                                                             "npy", "obj", "stl", "xyz", "txt",
                                                             "csv", "tsv", "asc", "pts"};
/// The rest are tables.
constexpr std::array cloud_writers{write_ply, write_pcd, write_las, write_las,
                                   write_e57, write_npy, write_obj, write_stl};

auto writer_for(const std::filesystem::path& path) {
  const auto found = std::ranges::find(writer_extensions, extension_of(path));
  if (found == writer_extensions.end()) {
    const std::vector<std::string> known(writer_extensions.begin(), writer_extensions.end());
    throw FileError("Cannot write " + printable(path.string()) + ": a cloud's extension must be " +
                    listed(known, "or") + ".");
  }
  if (*found == "laz" && !has_laszip()) {
    throw FileError("Cannot write " + printable(path.string()) + ": " +
                    std::string(laszip_absence) + ".");
  }
  const auto place = static_cast<std::size_t>(found - writer_extensions.begin());
  return place < cloud_writers.size() ? cloud_writers.at(place) : write_table;
}

}  // namespace

Cloud read_cloud(const std::filesystem::path& path, const RunControl& control,
                 const ReadOptions& options) {
  return reading(path, control, [&](InputFile& file) {
    const CloudFormat& format = format_of(file);
    if (!format.has_scans) {
      check_chosen_scan(file, options, 1);
    }
    return format.read(file, options);
  });
}

std::vector<std::string> reading_notes(const Cloud& cloud, const std::string& role) {
  std::vector<std::string> notes;
  if (cloud.dropped > 0) {
    notes.push_back("Dropped " + dropped_text(cloud) + " of the " + role + ".");
  }
  for (const std::string& note :
       cloud.original ? cloud.original->notes : std::span<const std::string>()) {
    notes.push_back("The " + role + ": " + as_clause(note));
  }
  return notes;
}

std::vector<std::string> write_cloud(const std::filesystem::path& path, const Cloud& cloud,
                                     const Pose& pose, const RunControl& control,
                                     const WriteOptions& options) {
  check_cloud_extension(path);
  control.begin_stage("writing");
  AtomicFile file(path);
  CloudExport job{path, cloud, pose, options, control, file};
  return run_export(job);
}

std::vector<std::string> run_export(CloudExport& job) {
  try {
    writer_for(job.path)(job);
  } catch (const std::bad_alloc&) {
    job.fail("there is not enough memory");
  } catch (const Cancelled&) {
    throw Cancelled("Stopped before " + printable(job.path.string()) + " was written.");
  }
  std::vector<std::string> notes = export_notes(job);
  job.file.commit();
  return notes;
}

void check_cloud_extension(const std::filesystem::path& path) { writer_for(path); }

std::span<const std::string_view> readable_cloud_extensions() {
  static const std::vector<std::string_view> extensions = [] {
    std::vector<std::string_view> all;
    for (const CloudFormat& format : cloud_formats()) {
      all.insert(all.end(), format.extensions.begin(), format.extensions.end());
    }
    return all;
  }();
  return extensions;
}

std::span<const std::string_view> writable_cloud_extensions() { return writer_extensions; }

}  // namespace certalign::io
