#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/surface/surface.hpp"

namespace certalign::surface {

/// The rays of a scanner, each from its viewpoint to a point. The space along them is empty.
class SightLines {
 public:
  /// Empty unless the cloud could have been seen from the viewpoint that it states, or else from
  /// its origin. `surface` is the same cloud, downsampled.
  static std::optional<SightLines> of(const Cloud& cloud, std::span<const OrientedPoint> surface,
                                      double voxel);

  const Vector3& viewpoint() const { return viewpoint_; }

  /// Whether a ray passes through the disc of a voxel about this point, and all the rays nearby end
  /// at least `clearance` voxels behind it.
  bool passes_through(const OrientedPoint& disc, float clearance) const;

  /// How far past a point the ray in its direction ends, in voxels: negative if something hides the
  /// point. Empty if the scanner has no ray there.
  std::optional<float> depth_beyond(const Vector3& point) const;

 private:
  SightLines(const Cloud& cloud, double voxel);

  Vector3 viewpoint_;
  double voxel_;
  std::vector<Eigen::Vector3f> ends_;  ///< From the viewpoint, in voxels.
  /// Cube maps of the shortest ray in each bin. Each has half the resolution of the one before.
  std::vector<std::vector<std::uint32_t>> maps_;
};

}  // namespace certalign::surface
