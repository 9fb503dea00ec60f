#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/run/run_control.hpp"
#include "engine/run/settings/settings.hpp"
#include "engine/surface/downsampling/scan_pair.hpp"

namespace certalign::pcl_methods {

// The work that is given to the Point Cloud Library. It computes in floats, so it only ever sees
// points about their own middle, with the voxel or the threshold as their unit.
//
// The engine itself holds `absent.cpp`, which refuses. A program that links the files of `linked`
// gets them in its place. Stop throws Cancelled, except in `ransac`.

bool is_built_in();

/// Pairs the ISS keypoints whose SHOT descriptors are mutually nearest. `radius` is in voxels.
Correspondences shot_matches(const surface::DownsampledCloud& source,
                             const surface::DownsampledCloud& target, double radius,
                             const RunControl& control);

/// By GICP or NDT. `reach` is in voxels.
Pose refined(const surface::ScanPair& scans, const Pose& pose, Refiner refiner, double reach,
             const RunControl& control);

struct RansacPlan {
  double confidence = 0.99;
  int most_samples = 10'000;
  std::uint64_t seed = 1;
};

/// At a threshold of 1. After Stop it gives its best pose so far.
std::optional<Pose> ransac(const Correspondences& pairs, const RansacPlan& plan,
                           const RunControl& control);

/// Marks the points whose mean distance to their neighbours is this many deviations above the usual
/// one.
std::vector<bool> statistical_outliers(const surface::DownsampledCloud& cloud, double deviations);

using Plane = Eigen::Hyperplane<double, 3>;

/// The plane with the most points within `reach` voxels, in file coordinates.
std::optional<Plane> dominant_plane(const surface::DownsampledCloud& cloud, double reach);

}  // namespace certalign::pcl_methods
