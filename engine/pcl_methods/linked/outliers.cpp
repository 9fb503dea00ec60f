#include <pcl/filters/statistical_outlier_removal.h>

#include "engine/pcl_methods/linked/clouds.hpp"

namespace certalign::pcl_methods {

std::vector<bool> statistical_outliers(const surface::DownsampledCloud& cloud, double deviations) {
  constexpr int neighbours = 12;
  std::vector<bool> marks(cloud.size());
  if (cloud.size() <= neighbours) {
    return marks;
  }
  pcl::StatisticalOutlierRemoval<pcl::PointXYZ> filter;
  filter.setInputCloud(pcl_cloud_of(cloud.points, into_voxels(cloud)));
  filter.setMeanK(neighbours);
  filter.setStddevMulThresh(deviations);
  filter.setNegative(true);
  pcl::Indices outliers;
  filter.filter(outliers);
  for (const pcl::index_t point : outliers) {
    marks[point] = true;
  }
  return marks;
}

}  // namespace certalign::pcl_methods
