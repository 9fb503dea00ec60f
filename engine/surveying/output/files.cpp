#include "engine/surveying/output/files.hpp"

#include <algorithm>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/clouds/merged_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::surveying {
namespace {

/// That of the control points, or else of the scan whose frame the group takes.
io::CoordinateSystem system_of_group(const Survey& survey, std::span<const Scan> scans,
                                     std::size_t group);

/// The main group's scans in one file. Returns a sentence for whatever was left out. Throws
/// FileError or Cancelled.
std::vector<std::string> write_merged(const Outputs& outputs, const Survey& survey,
                                      std::span<const Scan> scans, const RunControl& control) {
  io::MergeOptions options{
      .write = {system_of_group(survey, scans, survey.main_group), outputs.precision},
      .voxel = outputs.merged_voxel,
      .floats_suffice = true};
  std::vector<io::PosedScan> members;
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const Scan& scan = scans[at];
    const Pose& pose = survey.scans[at].pose;
    if (survey.scans[at].group == survey.main_group && scan.sample) {
      members.push_back({scan.input.name, at + 1, pose,
                         [&scan, &control] { return read_again(scan, control.silent()); }});
      // A float's step at the farthest point is then below a thousandth of a voxel.
      options.floats_suffice = options.floats_suffice &&
                               std::ranges::all_of(scan.sample->points, [&](const auto& point) {
                                 return pose(point).norm() < 8000.0 * scan.voxel;
                               });
    }
  }
  const std::string frame = io::printable(scans[survey.groups[survey.main_group].frame].input.name);
  if (members.empty()) {
    throw FileError("Cannot write " + io::printable(outputs.merged.string()) + ": its only scan, " +
                    frame + ", could not be used.");
  }
  std::vector<std::string> notes = io::write_merged_file(outputs.merged, members, options, control);
  if (members.size() < scans.size()) {
    notes.push_back("The merged cloud leaves out " +
                    counted(scans.size() - members.size(), "scan") + " that the frame of " + frame +
                    " does not hold.");
  }
  return notes;
}

io::CoordinateSystem system_of_group(const Survey& survey, std::span<const Scan> scans,
                                     std::size_t group) {
  const Group& own = survey.groups[group];
  return own.map_system ? io::CoordinateSystem{*own.map_system} : scans[own.frame].system;
}

std::filesystem::path matrix_path(const Outputs& outputs, const std::string& stem) {
  return outputs.matrices / (stem + ".matrix.txt");
}

std::filesystem::path moved_path(const Outputs& outputs, const Input& input,
                                 const std::string& stem) {
  const std::string own = io::extension_of(input.path);
  // Scripts that were written before E57 could be, expect PLY for it.
  const bool is_writable =
      own != "e57" && std::ranges::count(io::writable_cloud_extensions(), own) > 0;
  return outputs.moved /
         (stem + "." +
          (outputs.extension.empty() ? (is_writable ? own : "ply") : outputs.extension));
}

/// The files that an earlier run would have named after these scans, and that this one leaves.
std::vector<std::filesystem::path> stale_outputs(const Outputs& outputs, const Survey& survey,
                                                 std::span<const Scan> scans,
                                                 std::span<const Input> inputs) {
  const std::vector<std::string> bases = stems_of(inputs, nullptr);
  const std::vector<std::string> stems = stems_of(inputs, &survey);
  std::vector<std::filesystem::path> kept{outputs.merged};
  std::ranges::transform(inputs, std::back_inserter(kept), &Input::path);
  std::vector<std::filesystem::path> found;
  const auto look_for = [&](std::size_t at, const std::string& stem) {
    for (const auto& [folder, path] : {std::pair(outputs.matrices, matrix_path(outputs, stem)),
                                       {outputs.moved, moved_path(outputs, inputs[at], stem)}}) {
      std::error_code unknown;
      if (!folder.empty() && std::filesystem::is_regular_file(path, unknown)) {
        (stem == stems[at] && scans[at].error.empty() ? kept : found).push_back(path);
      }
    }
  };
  for (std::size_t at = 0; at < inputs.size(); ++at) {
    look_for(at, bases[at]);
    // An earlier run may have had more scans, and so more groups.
    for (std::size_t group = 1; group <= inputs.size() + 20; ++group) {
      look_for(at, bases[at] + ".group-" + std::to_string(group));
    }
  }
  std::erase_if(found, [&](const auto& path) { return io::would_overwrite(path, kept); });
  return found;
}

/// Renaming loses nothing, should the file be the user's own.
std::string set_aside(const std::filesystem::path& path) {
  std::filesystem::path aside = path.string() + ".old";
  std::error_code error;
  for (int copy = 2; std::filesystem::exists(aside, error); ++copy) {
    aside = path.string() + ".old" + std::to_string(copy);
  }
  std::filesystem::rename(path, aside, error);
  return io::printable(path.string()) + " is not from this run, and may be in another frame. " +
         (error ? "It could not be renamed: " + io::as_clause(error.message()) + "."
                : "It is now " + io::printable(aside.filename().string()) + ".");
}

}  // namespace

std::vector<std::string> stems_of(std::span<const Input> inputs, const Survey* survey) {
  std::vector<std::string> stems;
  std::set<std::string> taken;
  for (const Input& input : inputs) {
    std::string base =
        input.path.empty() ? "scan" : std::filesystem::path(input.path).stem().string();
    // A moved file has no spatial index, and programs go by this name.
    base.resize(base.size() - (io::extension_of(base) == "copc" ? 5 : 0));
    base += input.options.scan > 0 ? "-" + std::to_string(input.options.scan) : "";
    std::string stem = base;
    for (int copy = 2; !taken.insert(io::lower_case(stem)).second; ++copy) {
      stem = base + "_" + std::to_string(copy);
    }
    if (survey != nullptr && survey->scans[stems.size()].group != survey->main_group) {
      stem += ".group-" + std::to_string(survey->scans[stems.size()].group + 1);
    }
    stems.push_back(stem);
  }
  return stems;
}

std::vector<std::filesystem::path> output_paths(const Outputs& outputs,
                                                std::span<const Input> inputs,
                                                const Survey* survey) {
  const std::vector<std::string> stems = stems_of(inputs, survey);
  std::vector<std::filesystem::path> paths;
  for (std::size_t scan = 0; scan < inputs.size(); ++scan) {
    if (!outputs.matrices.empty()) {
      paths.push_back(matrix_path(outputs, stems[scan]));
    }
    if (!outputs.moved.empty()) {
      paths.push_back(moved_path(outputs, inputs[scan], stems[scan]));
    }
  }
  if (!outputs.merged.empty()) {
    paths.push_back(outputs.merged);
  }
  return paths;
}

void check_paths(std::span<const std::filesystem::path> outputs, std::span<const Input> inputs) {
  std::vector<std::filesystem::path> read;
  for (const Input& input : inputs) {
    read.emplace_back(input.path);
  }
  for (std::size_t at = 0; at < outputs.size(); ++at) {
    const std::string name = io::printable(outputs[at].string());
    if (io::would_overwrite(outputs[at], read)) {
      throw UsageError(name + " is one of the inputs. Choose another name or folder.");
    }
    if (io::would_overwrite(outputs[at], outputs.first(at))) {
      throw UsageError("Two outputs are both called " + name + ".");
    }
  }
}

void make_folders(const Outputs& outputs) {
  for (const std::filesystem::path& folder : {outputs.matrices, outputs.moved}) {
    std::error_code error;
    if (!folder.empty() && !std::filesystem::create_directories(folder, error) && error) {
      throw FileError("Cannot make the folder " + io::printable(folder.string()) + ": " +
                      io::as_clause(error.message()) + ".");
    }
  }
}

std::vector<std::string> write_outputs(const Outputs& outputs, const Survey& survey,
                                       std::span<const Scan> scans, const RunControl& control) {
  std::vector<Input> inputs(scans.size());
  std::ranges::transform(scans, inputs.begin(), &Scan::input);
  check_paths(output_paths(outputs, inputs, &survey), inputs);
  make_folders(outputs);
  const std::vector<std::string> stems = stems_of(inputs, &survey);
  for (std::size_t at = 0; at < scans.size() && !outputs.matrices.empty(); ++at) {
    if (scans[at].error.empty()) {
      io::write_matrix(matrix_path(outputs, stems[at]), survey.scans[at].pose);
    }
  }

  control.begin_stage("writing");
  std::vector<std::string> notes;
  std::ranges::transform(stale_outputs(outputs, survey, scans, inputs), std::back_inserter(notes),
                         set_aside);
  for (std::size_t at = 0; at < scans.size() && !outputs.moved.empty(); ++at) {
    control.report(
        FractionEvent{.done = static_cast<double>(at) / static_cast<double>(scans.size())});
    if (!scans[at].error.empty()) {
      continue;
    }
    const std::filesystem::path path = moved_path(outputs, inputs[at], stems[at]);
    std::ranges::copy(
        io::write_cloud(
            path, *read_again(scans[at], control.silent()), survey.scans[at].pose, control.silent(),
            {system_of_group(survey, scans, survey.scans[at].group), outputs.precision}),
        std::back_inserter(notes));
  }
  if (!outputs.merged.empty()) {
    std::ranges::copy(write_merged(outputs, survey, scans, control), std::back_inserter(notes));
  }
  return notes;
}

}  // namespace certalign::surveying
