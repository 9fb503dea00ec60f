#pragma once

#include <string>
#include <vector>

#include "engine/core/report.hpp"

namespace certalign::cli {

/// A report in words, ending with its matrix.
std::string summary_of(const Report& report);

std::vector<std::string> motion_names(const std::vector<Motion>& motions);

}  // namespace certalign::cli
