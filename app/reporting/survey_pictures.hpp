#pragma once

#include <vector>

#include "app/reporting/report_model.hpp"
#include "app/reporting/survey_report.hpp"
#include "engine/surveying/output/scan_deviations.hpp"

namespace certalign::reporting {

/// One group: its plan with the links and the control points, a map of the deviation between its
/// scans, and three sections.
std::vector<Picture> views_of_group(const SurveySubject& subject, std::size_t group,
                                    std::span<const surveying::ScanDeviations> scans);

}  // namespace certalign::reporting
