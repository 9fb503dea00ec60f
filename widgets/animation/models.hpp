#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/geometry/pose.hpp"
#include "widgets/scene/clouds/surface_estimate.hpp"
#include "widgets/scene/outline.hpp"

namespace certalign::widgets {

/// Enough of a cloud to be recognised, and few enough points to be drawn at frame rate.
struct Model {
  std::vector<Vector3> points;
  std::vector<SurfacePatch> patches;  ///< Empty for bare points, which are drawn as dots.
  double spacing = 0.0;               ///< The patches' mean.
  Outline outline;
  Viewpoint viewpoint;

  /// Slow.
  static Model of(std::span<const Vector3> all);
  std::vector<Vector3> outline_at(const Pose& pose) const;
};

/// The two things that an animation moves about.
struct Models {
  Model source;
  Model target;

  /// Stands the source upright to the left of the target, as seen in the target's first view.
  Pose apart() const;
  /// The source turns about its middle, while that moves in a straight line.
  Pose between(const Pose& from, const Pose& to, double share) const;
  /// The target's outline, and the source's at that pose.
  std::vector<Vector3> outline_at(const Pose& pose) const;
};

using SharedModels = std::shared_ptr<const Models>;

}  // namespace certalign::widgets
