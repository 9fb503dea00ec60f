#pragma once

#include "app/reporting/report_model.hpp"
#include "app/reporting/reporting.hpp"

namespace certalign::reporting {

/// What the report says and shows. It measures the deviations anew. Stop throws Cancelled.
ReportModel model_of_report(const Subject& subject, const RunControl& control);

}  // namespace certalign::reporting
