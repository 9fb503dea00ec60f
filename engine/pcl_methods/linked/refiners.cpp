#include <pcl/registration/gicp.h>
#include <pcl/registration/ndt.h>

#include <functional>

#include "engine/geometry/statistics.hpp"
#include "engine/pcl_methods/linked/clouds.hpp"

namespace certalign::pcl_methods {
namespace {

using Registration = pcl::Registration<pcl::PointXYZ, pcl::PointXYZ>;

/// Fewer leave GICP without the neighbours for its covariances.
constexpr std::size_t fewest_refined_points = 30;

Pose step_of(Registration& method, const PclCloud::Ptr& source, const PclCloud::Ptr& target,
             const RunControl& control) {
  method.setInputSource(source);
  method.setInputTarget(target);
  method.setMaximumIterations(30);
  // PCL calls this after each iteration, and has no other way to end early.
  std::function<Registration::UpdateVisualizerCallbackSignature> poll =
      [&control](const auto&... /*state*/) { control.throw_if_cancelled(); };
  method.registerVisualizationCallback(poll);
  PclCloud moved;
  method.align(moved);
  const Eigen::Matrix4f step = method.getFinalTransformation();
  return step.allFinite() ? rigid_pose_of(step) : Pose();
}

}  // namespace

Pose refined(const surface::ScanPair& scans, const Pose& pose, Refiner refiner, double reach,
             const RunControl& control) {
  const std::vector<Vector3> moved = sample_of(scans.source.sorted->points, 8000);
  const std::vector<Vector3> fixed =
      sample_of(scans.target.sorted->points, refiner == Refiner::ndt ? 100'000 : 30'000);
  if (std::min(moved.size(), fixed.size()) < fewest_refined_points) {
    return pose;
  }
  // About the moved source's middle, where a turn and a shift are least alike.
  const Pose to_file{.translation = pose(centroid(moved)), .scale = scans.target.voxel()};
  const Pose to_local = to_file.inverse();
  const PclCloud::Ptr source = pcl_cloud_of(moved, to_local * pose);
  const PclCloud::Ptr target = pcl_cloud_of(fixed, to_local);
  Pose step;
  if (refiner == Refiner::ndt) {
    pcl::NormalDistributionsTransform<pcl::PointXYZ, pcl::PointXYZ> ndt;
    ndt.setResolution(static_cast<float>(2.0 * reach));
    ndt.setStepSize(0.1);
    ndt.setTransformationEpsilon(1e-6);
    step = step_of(ndt, source, target, control);
  } else {
    pcl::GeneralizedIterativeClosestPoint<pcl::PointXYZ, pcl::PointXYZ> gicp;
    gicp.setMaxCorrespondenceDistance(reach);
    gicp.setTransformationEpsilon(2e-3);
    gicp.setRotationEpsilon(1e-4);
    step = step_of(gicp, source, target, control);
  }
  Pose result = to_file * step * to_local * pose;
  result.scale = pose.scale;
  return result;
}

}  // namespace certalign::pcl_methods
