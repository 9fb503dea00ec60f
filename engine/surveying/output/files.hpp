#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "engine/io/read_options.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// What is to be written. An empty path asks for nothing.
struct Outputs {
  std::filesystem::path matrices;  ///< A folder, as is the next.
  std::filesystem::path moved;
  std::string extension;  ///< Of the moved files. Empty keeps each one's own, or else gives PLY.
  std::filesystem::path merged;
  io::Precision precision = io::Precision::automatic;
  std::optional<double> merged_voxel;
};

/// The names of the inputs' files: no two alike, and with no extension. With a survey, a scan
/// outside the main group has its group in its name.
std::vector<std::string> stems_of(std::span<const Input> inputs, const Survey* survey);

/// Every file that `write_outputs` would write. Without a survey, as if all scans were in one
/// frame.
std::vector<std::filesystem::path> output_paths(const Outputs& outputs,
                                                std::span<const Input> inputs,
                                                const Survey* survey = nullptr);

/// Throws UsageError if an output would replace an input or another output.
void check_paths(std::span<const std::filesystem::path> outputs, std::span<const Input> inputs);

/// Throws FileError.
void make_folders(const Outputs& outputs);

/// Reads one full cloud at a time. The files of scans outside the main group have their group in
/// their name, and those scans are not merged. An earlier run's files for these scans get `.old`
/// added to their names, unless they are replaced. Returns a sentence for each, and for whatever
/// was left out. Throws as `check_paths` does before it writes anything, and FileError or
/// Cancelled.
std::vector<std::string> write_outputs(const Outputs& outputs, const Survey& survey,
                                       std::span<const Scan> scans, const RunControl& control = {});

}  // namespace certalign::surveying
