#pragma once

#include <memory>

#include "engine/measure/deviation.hpp"
#include "engine/pipeline/stages/downsample.hpp"
#include "engine/run/report.hpp"

namespace certalign::pipeline {

/// For a report, which has none if no point lies within the maximum distance, unless it has to say
/// that a tolerance is failed.
std::optional<Deviation> near_summary_of(const measure::Deviations& deviations,
                                         const std::optional<ToleranceBand>& tolerance);

/// Good for a sample of the points. The scans must outlive it. Stop throws Cancelled.
std::shared_ptr<const measure::SurfaceDistance> surface_distance_for(const Scans& scans,
                                                                     const RunControl& control);

/// The report with the overlap of its final pose, and an RMS from the downsampled surfaces.
Report with_overlap(Report report, const surface::SurfacePair& surfaces);

/// The report with the deviation of a sample of the source, and the RMS that follows from it.
/// It gets an error bar for the points of `bar_for`, unless that is null. Stop throws Cancelled.
Report measured(Report report, const Scans& scans, const measure::SurfaceDistance& surface_distance,
                const Cloud* bar_for, const RunControl& control);

}  // namespace certalign::pipeline
