#pragma once

#include <span>
#include <vector>

#include "engine/core/run_control.hpp"
#include "engine/matching/surface_kernels.hpp"

namespace certalign {

/// In the points' own unit, which for a thinned cloud is the voxel.
struct FeatureRadii {
  float normal = 2.5F;
  float histogram = 5.0F;
};

/// One entry for each point. A point with no normal has zeros in both.
struct Features {
  std::vector<Float3> normals;
  std::vector<Histogram> histograms;  ///< Each of the three parts sums to 1.
};

/// Normals and Fast Point Feature Histograms (Rusu, Blodow and Beetz, "Fast Point Feature
/// Histograms (FPFH) for 3D Registration"), from a single neighbour search. The values are PCL's,
/// which a test checks; the `features` benchmark shows why they are not computed by PCL.
Features compute_features(std::span<const Float3> points, const FeatureRadii& radii = {},
                          const RunControl& control = {});

}  // namespace certalign
