#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/geometry/random.hpp"

namespace certalign::test {

struct RealScan {
  std::string sensor;
  std::string path;  ///< In the data folder.
};

/// Each scan of scans.tsv and field.tsv once, without the models and maps.
std::vector<RealScan> real_scans();

/// Deals a scan's points into `count` parts with no point in common, and cuts a different end off
/// each. So they overlap in part, and the true pose between any two is the identity.
std::vector<std::shared_ptr<const Cloud>> disjoint_parts(const Cloud& scan, std::size_t count,
                                                         Random& random);

struct BarAndError {
  double bar = 0.0;
  double error = 0.0;  ///< RMS over the source.
};

/// Refines one half of a scan on the other, from a start that is a little off. Empty if the result
/// has no error bar.
std::optional<BarAndError> on_halves(const RealScan& scan, std::uint64_t seed);

/// How far a pose moves a cloud's points, RMS.
double displacement_by(const Pose& pose, const Cloud& cloud);

}  // namespace certalign::test
