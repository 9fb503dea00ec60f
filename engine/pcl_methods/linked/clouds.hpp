#pragma once

#include <pcl/point_cloud.h>
#include <pcl/point_types.h>

#include "engine/pcl_methods/pcl_methods.hpp"

namespace certalign::pcl_methods {

using PclCloud = pcl::PointCloud<pcl::PointXYZ>;

/// The points after `move`, which must bring them near the origin.
PclCloud::Ptr pcl_cloud_of(std::span<const Vector3> points, const Pose& move = {});

/// To voxels, about the grid's origin.
Pose into_voxels(const surface::DownsampledCloud& cloud);

/// With the rounding of floats taken out of its rotation.
Pose rigid_pose_of(const Eigen::Matrix4f& matrix);

}  // namespace certalign::pcl_methods
