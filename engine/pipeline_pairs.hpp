#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/assess/finding.hpp"
#include "engine/core/correspondences.hpp"
#include "engine/core/run_control.hpp"
#include "engine/matching/scan_pair.hpp"

namespace certalign {

/// The pairs that the solver is to get.
struct ChosenPairs {
  std::shared_ptr<const Correspondences> pairs;
  std::string origin;
  std::optional<Finding> finding;  ///< Of their quick rigid pose, at the suggested threshold.
  bool hurried = false;            ///< The time limit or Stop cut the choice short.
};

/// Two voxels: the points of a true pair are the means of cubes that do not line up.
inline double suggested_threshold(const ScanPair& scans) { return 2.0 * scans.target.voxel(); }

/// The first set of pairs: mutual nearest FPFH matches.
ChosenPairs match_scans(const ScanPair& scans, const RunControl& control);

}  // namespace certalign
