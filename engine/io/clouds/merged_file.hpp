#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/io/read_options.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::io {

struct PosedScan {
  std::string name;
  std::size_t number = 0;  ///< From one, for the field `scan`.
  Pose pose;
  std::function<std::shared_ptr<const Cloud>()> read;  ///< It is called up to three times.
};

struct MergeOptions {
  WriteOptions write;
  std::optional<double> voxel;  ///< Keeps only the first point in each cube of this size.
  bool floats_suffice = false;  ///< For the moved coordinates.
};

/// Writes the scans to one file with all their fields, and holds one in memory at a time. E57 keeps
/// them apart, each with its pose. Returns a sentence for whatever was left out or filled in.
/// Throws FileError or Cancelled.
std::vector<std::string> write_merged_file(const std::filesystem::path& path,
                                           std::span<const PosedScan> scans,
                                           const MergeOptions& options, const RunControl& control);

}  // namespace certalign::io
