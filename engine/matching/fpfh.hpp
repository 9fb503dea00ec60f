#pragma once

#include <span>
#include <vector>

#include "engine/matching/fpfh_kernels.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::matching {

/// Radii are in the points' own unit, which for a downsampled cloud is the voxel.
struct FeatureOptions {
  float normal_radius = 2.5F;
  float histogram_radius = 5.0F;
  /// The weight of a point's own histogram against its neighbours'. PCL gives it none, which blurs
  /// the descriptor and loses true matches.
  float own_share = 0.5F;
};

/// One entry for each point. A point with no normal has zeros in both.
struct Features {
  std::vector<surface::Float3> normals;
  std::vector<Histogram> histograms;  ///< Each of the three parts sums to 1.
};

/// Normals and Fast Point Feature Histograms (Rusu, Blodow and Beetz, "Fast Point Feature
/// Histograms (FPFH) for 3D Registration"), from a single neighbour search. With no own share the
/// values are PCL's, which a test checks; the `features` benchmark shows why PCL is not used.
Features compute_features(std::span<const surface::Float3> points,
                          const FeatureOptions& options = {}, const RunControl& control = {});

}  // namespace certalign::matching
