#pragma once

#include <span>
#include <string>

#include "engine/surveying/survey.hpp"

namespace certalign::cli {

/// For a terminal.
std::string survey_summary(const surveying::Survey& survey, std::span<const surveying::Scan> scans,
                           std::span<const std::string> notes);

}  // namespace certalign::cli
