#pragma once

#include <vector>

#include "app/reporting/point_raster.hpp"
#include "app/reporting/report_model.hpp"
#include "app/reporting/reporting.hpp"

namespace certalign::reporting {

/// A sample of the moved source, with each point's deviation or NaN.
struct DeviationMap {
  std::vector<Vector3> points;
  std::vector<float> deviations;
  double range = 1.0;
  std::optional<Deviation> summary;  ///< Of every point.
  std::vector<Label> labels;
};

Picture histogram_of(const DeviationMap& map, const Subject& subject);

/// The plan, and the sections through the middle of the overlap.
std::vector<Picture> views_of(const DeviationMap& map, const Subject& subject,
                              const RunControl& control);

std::uint32_t deviation_colour(double deviation, double range,
                               const std::optional<ToleranceBand>& tolerance = std::nullopt);

/// The level direction in which the points spread most.
Vector3 long_direction_of(std::span<const Vector3> points);

struct SectionView {
  std::string name;
  measure::Slab slab;
  Vector3 up;
};

/// A long, a cross and a level section through the middle of the points.
std::vector<SectionView> usual_sections(std::span<const Vector3> points, const Vector3& along,
                                        double voxel);

/// "Long section, 0.1 m thick, through (...) and across (...)."
std::string caption_of(const SectionView& section, const std::string& unit);

}  // namespace certalign::reporting
