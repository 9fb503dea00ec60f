#pragma once

#include <span>
#include <vector>

#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// A sample of one scan in its group's frame, against the scans that it is linked to.
struct ScanDeviations {
  std::vector<Vector3> points;
  /// From the first of them, by overlap, that has a smooth surface within a voxel. Else NaN.
  std::vector<float> distances;
};

/// One for each scan, with no points for those of other groups. Stop throws Cancelled.
std::vector<ScanDeviations> deviations_between(const Survey& survey, std::span<const Scan> scans,
                                               std::size_t group, const RunControl& control);

}  // namespace certalign::surveying
