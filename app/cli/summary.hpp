#pragma once

#include <span>
#include <string>

#include "engine/run/report.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::cli {

/// For a terminal.
std::string survey_summary(const surveying::Survey& survey, std::span<const surveying::Scan> scans,
                           std::span<const std::string> notes);

/// A report in words, ending with its matrix.
std::string summary_of(const Report& report);

/// The same for `compare`.
std::string comparison_summary(const Report& report);

}  // namespace certalign::cli
