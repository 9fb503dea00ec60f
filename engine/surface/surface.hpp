#pragma once

#include <span>
#include <vector>

#include "engine/geometry/pose.hpp"
#include "engine/run/run_control.hpp"
#include "engine/surface/downsampling/downsampled_cloud.hpp"
#include "engine/surface/point_tree.hpp"

namespace certalign::surface {

struct OrientedPoint {
  Vector3 point;
  /// It faces the scanner, if its place is known. Zero on a lone line of points, which has none.
  Vector3 normal;
  /// To the mean of its neighbours, in voxels. The part along the normal shows how the surface
  /// curves, and the rest points away from a boundary.
  Eigen::Vector3f to_mean = Eigen::Vector3f::Zero();
  bool is_on_plane = false;  ///< On one of its scan's large planes.
};

inline bool has_normal(const OrientedPoint& point) { return !point.normal.isZero(0.0); }

/// All the points of a downsampled cloud.
std::vector<OrientedPoint> oriented_points(const DownsampledCloud& cloud, float normal_radius,
                                           const RunControl& control = {});

/// Where a moved point meets a surface. Lengths are in the surface's voxels.
struct Meeting {
  bool found = false;
  Vector3 point = Vector3::Zero();   ///< The moved point.
  Vector3 normal = Vector3::Zero();  ///< The surface's, at its nearest point.
  double height = 0.0;               ///< Along that normal, signed.
  double aside = 0.0;                ///< Across it: large beyond the surface's edge.
  double cosine = 0.0;  ///< Between the two normals, from 0 to 1. It is 1 if the point has none.
  bool is_opposed = false;  ///< The normals point to opposite sides.
  const OrientedPoint* nearest = nullptr;
};

/// The points of a downsampled cloud that have a normal, ready to have points laid against it.
class Surface {
 public:
  Surface(std::span<const OrientedPoint> points, double voxel, const RunControl& control = {});

  double voxel() const { return voxel_; }
  std::size_t size() const { return points_.size(); }

  const OrientedPoint& at(std::size_t index) const { return points_[index]; }
  const Box3& box() const { return box_; }

  /// `reach` is in voxels.
  Meeting meet(const OrientedPoint& point, const Pose& pose, double reach) const;

  /// One entry for each point.
  std::vector<Meeting> meet(std::span<const OrientedPoint> points, const Pose& pose, double reach,
                            const RunControl& control = {}) const;

 private:
  Surface(std::span<const OrientedPoint> points, std::span<const Vector3> places, double voxel,
          const RunControl& control);

  double voxel_;
  std::vector<OrientedPoint> points_;
  Box3 box_;
  PointTree tree_;
};

}  // namespace certalign::surface
