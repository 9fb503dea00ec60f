#include <pcl/sample_consensus/ransac.h>
#include <pcl/sample_consensus/sac_model_plane.h>
#include <pcl/sample_consensus/sac_model_registration.h>

#include <algorithm>
#include <cmath>

#include "engine/pcl_methods/linked/clouds.hpp"

namespace certalign::pcl_methods {
namespace {

constexpr double work_per_sample = 2000.0;
constexpr double work_per_residual = 3.0;

class SeededRegistration : public pcl::SampleConsensusModelRegistration<pcl::PointXYZ> {
 public:
  SeededRegistration(const Correspondences& pairs, std::uint64_t seed)
      : SampleConsensusModelRegistration(pcl_cloud_of(pairs.source)) {
    setInputTarget(pcl_cloud_of(pairs.target));
    rng_alg_.seed(static_cast<std::uint32_t>(seed));
  }
};

Pose pose_of_rows(const Eigen::VectorXf& rows) {
  return rigid_pose_of(Eigen::Matrix4f::Map(rows.data()).transpose());
}

}  // namespace

std::optional<Pose> ransac(const Correspondences& pairs, const RansacPlan& plan,
                           const RunControl& control) {
  const auto model = pcl::make_shared<SeededRegistration>(pairs, plan.seed);
  // PCL cannot be interrupted, so it draws in short runs that share one random sequence.
  const int run = std::clamp(2'000'000 / static_cast<int>(pairs.size()), 2, 500);
  pcl::Indices best;
  Eigen::VectorXf rows;
  double needed = plan.most_samples;
  for (int drawn = 0; drawn < needed && (drawn == 0 || !control.should_stop()); drawn += run) {
    pcl::RandomSampleConsensus<pcl::PointXYZ> consensus(model, 1.0);
    consensus.setMaxIterations(std::min(run, plan.most_samples - drawn));
    consensus.setProbability(plan.confidence);
    if (!consensus.computeModel()) {
      break;
    }
    control.spend(run * (work_per_sample + work_per_residual * static_cast<double>(pairs.size())));
    pcl::Indices inliers;
    consensus.getInliers(inliers);
    if (inliers.size() > best.size()) {
      best = std::move(inliers);
      consensus.getModelCoefficients(rows);
      control.report(PoseEvent{.pose = pose_of_rows(rows)});
      const double clean =
          std::pow(static_cast<double>(best.size()) / static_cast<double>(pairs.size()), 3);
      needed = std::min(needed, std::log1p(-plan.confidence) / std::log1p(-clean));
    }
  }
  if (best.empty()) {
    return std::nullopt;
  }
  Eigen::VectorXf fitted = rows;
  if (best.size() >= 3) {
    model->optimizeModelCoefficients(best, rows, fitted);
  }
  return pose_of_rows(fitted);
}

std::optional<Plane> dominant_plane(const surface::DownsampledCloud& cloud, double reach) {
  const Pose to_local = into_voxels(cloud);
  const auto model = pcl::make_shared<pcl::SampleConsensusModelPlane<pcl::PointXYZ>>(
      pcl_cloud_of(cloud.points, to_local));
  pcl::RandomSampleConsensus<pcl::PointXYZ> consensus(model, reach);
  consensus.setMaxIterations(2000);
  consensus.setProbability(0.9999);
  if (!consensus.computeModel()) {
    return std::nullopt;
  }
  pcl::Indices inliers;
  Eigen::VectorXf rough;
  Eigen::VectorXf fitted;
  consensus.getInliers(inliers);
  consensus.getModelCoefficients(rough);
  model->optimizeModelCoefficients(inliers, rough, fitted);
  const Vector3 normal = fitted.head<3>().cast<double>().normalized();
  return Plane(normal, to_local.inverse()(-static_cast<double>(fitted[3]) * normal));
}

}  // namespace certalign::pcl_methods
