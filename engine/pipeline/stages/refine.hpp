#pragma once

#include "engine/pipeline/stages/downsample.hpp"
#include "engine/run/report.hpp"

namespace certalign::pipeline {

/// The report with its pose refined on the scans' own points. Stop leaves the pose as it was.
Report refined(Report report, const Scans& scans, const RunControl& control);

}  // namespace certalign::pipeline
