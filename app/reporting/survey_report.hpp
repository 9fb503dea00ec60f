#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "app/reporting/client_details.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::reporting {

struct SurveySubject {
  surveying::Survey survey;
  std::vector<surveying::Scan> scans;
  std::string command;  ///< That repeats it.
  std::string unit;
  ClientDetails client;
  std::vector<surveying::ControlPoint> control;
};

/// Writes one self-contained file, atomically. Throws FileError or Cancelled.
void write_survey(const std::filesystem::path& path, const SurveySubject& subject,
                  const RunControl& control = {});

}  // namespace certalign::reporting
