#include <pcl/features/shot.h>
#include <pcl/keypoints/iss_3d.h>
#include <pcl/search/kdtree.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/matching/fpfh.hpp"
#include "engine/pcl_methods/linked/clouds.hpp"

namespace certalign::pcl_methods {
namespace {

constexpr std::size_t most_keypoints = 4000;
constexpr int shot_size = 352;

struct Keypoints {
  std::vector<Vector3> points;
  std::vector<float> descriptors;

  auto columns() const {
    return Eigen::MatrixXf::Map(descriptors.data(), shot_size, std::ssize(points));
  }
};

pcl::Indices salient_points(const PclCloud::Ptr& cloud) {
  pcl::ISSKeypoint3D<pcl::PointXYZ, pcl::PointXYZ> detector;
  detector.setInputCloud(cloud);
  detector.setSalientRadius(3.0);
  detector.setNonMaxRadius(1.2);
  detector.setMinNeighbors(3);
  detector.setNumberOfThreads(1);
  PclCloud found;
  detector.compute(found);
  const pcl::Indices& all = detector.getKeypointsIndices()->indices;
  return entries_at(all, sample_indices(all.size(), most_keypoints));
}

/// PCL's own normals face the origin, so their signs would depend on the pose.
pcl::PointCloud<pcl::Normal>::Ptr signed_normals(const surface::DownsampledCloud& cloud,
                                                 const RunControl& control) {
  constexpr float none = std::numeric_limits<float>::quiet_NaN();
  auto normals = pcl::make_shared<pcl::PointCloud<pcl::Normal>>();
  for (const surface::Float3& normal :
       matching::compute_features(cloud.local, {}, control).normals) {
    normals->push_back(normal == surface::Float3{} ? pcl::Normal(none, none, none)
                                                   : pcl::Normal(normal[0], normal[1], normal[2]));
  }
  return normals;
}

Keypoints keypoints_of(const surface::DownsampledCloud& downsampled, double radius,
                       const RunControl& control) {
  const PclCloud::Ptr cloud = pcl_cloud_of(downsampled.points, into_voxels(downsampled));
  pcl::SHOTEstimation<pcl::PointXYZ, pcl::Normal, pcl::SHOT352> shot;
  shot.setInputCloud(cloud);
  shot.setInputNormals(signed_normals(downsampled, control));
  shot.setSearchMethod(pcl::make_shared<pcl::search::KdTree<pcl::PointXYZ>>());
  shot.setRadiusSearch(radius);
  const pcl::Indices salient = salient_points(cloud);
  // A few at a time, so that Stop is heard.
  constexpr std::ptrdiff_t batch = 300;
  Keypoints keypoints;
  for (auto first = salient.begin(); first != salient.end();) {
    control.throw_if_cancelled();
    const auto last = first + std::min(batch, salient.end() - first);
    shot.setIndices(pcl::make_shared<pcl::Indices>(first, last));
    pcl::PointCloud<pcl::SHOT352> found;
    shot.compute(found);
    for (std::size_t at = 0; at < found.size(); ++at) {
      if (const std::span values(found[at].descriptor); std::isfinite(values.front())) {
        keypoints.points.push_back(downsampled.points[first[static_cast<std::ptrdiff_t>(at)]]);
        keypoints.descriptors.insert(keypoints.descriptors.end(), values.begin(), values.end());
      }
    }
    first = last;
  }
  return keypoints;
}

/// Descriptors have unit length, so the nearest is the one with the largest product.
std::vector<Eigen::Index> nearest_in(const Keypoints& others, const Keypoints& own,
                                     const RunControl& control) {
  constexpr Eigen::Index batch = 128;
  std::vector<Eigen::Index> nearest(own.points.size());
  for (Eigen::Index first = 0; first < std::ssize(nearest); first += batch) {
    control.throw_if_cancelled();
    const Eigen::MatrixXf products =
        others.columns().transpose() *
        own.columns().middleCols(first, std::min(batch, std::ssize(nearest) - first));
    for (Eigen::Index column = 0; column < products.cols(); ++column) {
      products.col(column).maxCoeff(&nearest[first + column]);
    }
  }
  return nearest;
}

}  // namespace

Correspondences shot_matches(const surface::DownsampledCloud& source,
                             const surface::DownsampledCloud& target, double radius,
                             const RunControl& control) {
  const Keypoints from = keypoints_of(source, radius, control.silent());
  const Keypoints to = keypoints_of(target, radius, control.silent());
  Correspondences pairs;
  if (from.points.empty() || to.points.empty()) {
    return pairs;
  }
  const std::vector<Eigen::Index> there = nearest_in(to, from, control);
  const std::vector<Eigen::Index> back = nearest_in(from, to, control);
  for (Eigen::Index point = 0; point < std::ssize(there); ++point) {
    if (back[there[point]] == point) {
      pairs.add(from.points[point], to.points[there[point]]);
    }
  }
  return pairs;
}

}  // namespace certalign::pcl_methods
