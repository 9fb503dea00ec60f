#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/pose.hpp"
#include "engine/surveying/scan.hpp"

namespace certalign::surveying {

/// One for each scan, and empty for a scan that has none. `path` is a folder with NAME.matrix.txt
/// or NAME.txt for each scan, an .aln file, or a trajectory in Redwood's .log form with an entry
/// for each scan in order. Throws FileError, also if no scan has a pose there.
std::vector<std::optional<Pose>> read_starting_poses(const std::filesystem::path& path,
                                                     std::span<const Scan> scans);

}  // namespace certalign::surveying
