#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "engine/io/read_options.hpp"
#include "engine/measure/cloud/m3c2.hpp"

namespace certalign::pipeline {

/// As `io::write_cloud`, and adds the fields distance, lod and significant.
std::vector<std::string> write_distances(const std::filesystem::path& path, const Cloud& source,
                                         const Pose& pose, const measure::Changes& changes,
                                         io::WriteOptions options, const RunControl& control);

}  // namespace certalign::pipeline
