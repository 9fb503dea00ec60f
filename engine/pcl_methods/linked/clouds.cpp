#include "engine/pcl_methods/linked/clouds.hpp"

#include <pcl/console/print.h>

#include <mutex>

namespace certalign::pcl_methods {

bool is_built_in() { return true; }

PclCloud::Ptr pcl_cloud_of(std::span<const Vector3> points, const Pose& move) {
  // Every method comes through here, and PCL would print its complaints.
  static std::once_flag silenced;
  std::call_once(silenced, pcl::console::setVerbosityLevel, pcl::console::L_ALWAYS);
  auto cloud = pcl::make_shared<PclCloud>();
  cloud->reserve(points.size());
  for (const Vector3& point : points) {
    const Eigen::Vector3f moved = move(point).cast<float>();
    cloud->emplace_back(moved.x(), moved.y(), moved.z());
  }
  return cloud;
}

Pose into_voxels(const surface::DownsampledCloud& cloud) {
  return Pose{.translation = cloud.grid.origin, .scale = cloud.grid.voxel}.inverse();
}

Pose rigid_pose_of(const Eigen::Matrix4f& matrix) {
  return {.rotation = nearest_rotation(matrix.topLeftCorner<3, 3>().cast<double>()),
          .translation = matrix.topRightCorner<3, 1>().cast<double>()};
}

}  // namespace certalign::pcl_methods
