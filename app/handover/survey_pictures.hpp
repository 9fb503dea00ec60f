#pragma once

#include <vector>

#include "app/handover/sheet.hpp"
#include "app/handover/survey_report.hpp"
#include "engine/surveying/output/scan_deviations.hpp"

namespace certalign::handover {

/// One group: its plan with the links and the control points, a map of the deviation between its
/// scans, and three sections.
std::vector<Picture> views_of_group(const SurveySubject& subject, std::size_t group,
                                    std::span<const surveying::ScanDeviations> scans);

}  // namespace certalign::handover
