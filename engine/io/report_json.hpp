#pragma once

#include <span>
#include <string>

#include "engine/core/report.hpp"

namespace certalign {

/// The report as docs/command-line.md describes it, ending in a newline.
std::string report_json(const Report& report);

/// An array of those.
std::string reports_json(std::span<const Report> reports);

}  // namespace certalign
