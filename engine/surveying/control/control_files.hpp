#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "engine/surveying/control/control.hpp"
#include "engine/surveying/scan.hpp"

namespace certalign::surveying {

// The tables of docs/control.md. Reading throws FileError, and adds a sentence to `notes` for any
// column that it leaves out.

std::vector<ControlPoint> read_control_points(const std::filesystem::path& path,
                                              std::vector<std::string>& notes);

std::vector<Mark> read_marks(const std::filesystem::path& path, std::span<const Input> inputs,
                             std::vector<std::string>& notes);

std::string control_points_csv(std::span<const ControlPoint> points);
std::string marks_csv(std::span<const Mark> marks);

/// "EPSG:25832" from that or "25832". Well-known text stays as it is. Throws UsageError.
std::string coordinate_system_from(const std::string& text);

}  // namespace certalign::surveying
