#include "engine/base/errors.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"

namespace certalign::pcl_methods {
namespace {

[[noreturn]] void refuse() {
  throw UsageError(
      "This method is PCL's, and this build of Certalign does not hold PCL. The two programs do.");
}

}  // namespace

bool is_built_in() { return false; }

Correspondences shot_matches(const surface::DownsampledCloud& /*source*/,
                             const surface::DownsampledCloud& /*target*/, double /*radius*/,
                             const RunControl& /*control*/) {
  refuse();
}

Pose refined(const surface::ScanPair& /*scans*/, const Pose& /*pose*/, Refiner /*refiner*/,
             double /*reach*/, const RunControl& /*control*/) {
  refuse();
}

std::optional<Pose> ransac(const Correspondences& /*pairs*/, const RansacPlan& /*plan*/,
                           const RunControl& /*control*/) {
  refuse();
}

std::vector<bool> statistical_outliers(const surface::DownsampledCloud& /*cloud*/,
                                       double /*deviations*/) {
  refuse();
}

std::optional<Plane> dominant_plane(const surface::DownsampledCloud& /*cloud*/, double /*reach*/) {
  refuse();
}

}  // namespace certalign::pcl_methods
