#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/surveying/output/files.hpp"

namespace certalign::surveying {

/// The main group's scans in one file. Returns a sentence for whatever was left out. Throws
/// FileError or Cancelled.
std::vector<std::string> write_merged(const Outputs& outputs, const Survey& survey,
                                      std::span<const Scan> scans, const RunControl& control);

/// That of the control points, or else of the scan whose frame the group takes.
io::CoordinateSystem system_of_group(const Survey& survey, std::span<const Scan> scans,
                                     std::size_t group);

}  // namespace certalign::surveying
