#pragma once

#include <span>

#include "engine/geometry/motion.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surface/nearest_grid.hpp"
#include "engine/surface/surface.hpp"

namespace certalign::refine {

/// A few cheap steps of point-to-plane ICP, for telling promising poses from hopeless ones.
/// The width of its weights shrinks from `first_width` voxels to half a voxel.
Pose roughly_refined(std::span<const surface::OrientedPoint> points,
                     const surface::NearestGrid& grid, Pose pose, const MotionModel& model,
                     int steps, double first_width);

struct IcpOptions {
  MotionModel model;
  double reach = 2.0;  ///< Points farther than this many voxels from the surface are ignored.
  int most_iterations = 20;
  double damping = 0.0;       ///< See `MotionEquations::step`.
  double least_width = 0.05;  ///< Of the weights, in voxels.
  /// Both clouds' normals face their scanners. The two faces of a wall then stay apart.
  bool has_signed_normals = false;
};

/// Point-to-plane ICP with Cauchy weights. Every step lies within the model, so a start within it
/// stays there; PCL's ICP cannot keep to an axis or an origin. Stop throws Cancelled.
Pose refine_pose(std::span<const surface::OrientedPoint> source, const surface::Surface& target,
                 const Pose& start, const IcpOptions& options = {}, const RunControl& control = {});

}  // namespace certalign::refine
