#include "engine/pipeline/cleaning.hpp"

#include <cstdint>

#include "engine/geometry/random.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/suggest_voxel.hpp"
#include "engine/surface/point_tree.hpp"

namespace certalign::pipeline {
namespace {

surface::DownsampledCloud downsampled_for_cleaning(const Cloud& cloud, const RunControl& control) {
  for (double voxel = surface::suggest_voxel(cloud.points, cloud.points);; voxel *= 2.0) {
    if (std::optional<surface::DownsampledCloud> downsampled =
            surface::downsample(cloud.points, voxel, 100'000, control)) {
      return std::move(*downsampled);
    }
  }
}

}  // namespace

Parameter outlier_limit_parameter() {
  return {
      .name = "outlier-limit",
      .title = "Limit",
      .help = "A point is an outlier if its neighbours lie farther off than usual by this much.",
      .default_text = "2",
      .unit = "deviations",
      .minimum = 0.1,
      .maximum = 100.0};
}

Parameter plane_reach_parameter() {
  return {.name = "plane-reach",
          .title = "Reach",
          .help = "The points this near to the dominant plane belong to it.",
          .default_text = "0.5",
          .unit = "voxels",
          .minimum = 0.01,
          .maximum = 100.0};
}

Parameter cleaned_clouds_parameter(const char* name, const char* help) {
  return {.name = name,
          .title = "Clouds",
          .help = help,
          .kind = ParameterKind::choice,
          .default_text = "both",
          .choices = {"both", "source", "target"}};
}

std::vector<bool> points_kept(const Cloud& cloud, const Cleaning& cleaning,
                              const RunControl& control) {
  if (cleaning == Cleaning() || cloud.points.empty()) {
    std::vector<bool> all(cloud.size(), true);
    return all;
  }
  control.begin_stage("cleaning");
  const surface::DownsampledCloud downsampled = downsampled_for_cleaning(cloud, control.silent());
  const std::vector<bool> outliers =
      cleaning.outlier_limit
          ? pcl_methods::statistical_outliers(downsampled, *cleaning.outlier_limit)
          : std::vector<bool>();
  const std::optional<pcl_methods::Plane> plane =
      cleaning.plane_reach ? pcl_methods::dominant_plane(downsampled, *cleaning.plane_reach)
                           : std::nullopt;
  const surface::PointTree tree(downsampled.points, control.silent());
  // Threads cannot share the words of a vector of bits.
  std::vector<std::uint8_t> kept(cloud.size());
  for_each_block(cloud.size(), 16'384, control, [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      const Vector3& point = cloud.points[at];
      const bool goes =
          (plane && plane->absDistance(point) <= *cleaning.plane_reach * downsampled.grid.voxel) ||
          (!outliers.empty() && outliers[tree.nearest(point).value()]);
      kept[at] = goes ? 0 : 1;
    }
  });
  return {kept.begin(), kept.end()};
}

Cloud part_of(const Cloud& cloud, const std::vector<bool>& kept) {
  std::vector<std::uint32_t> places;
  for (std::uint32_t place = 0; place < kept.size(); ++place) {
    if (kept[place]) {
      places.push_back(place);
    }
  }
  return {.points = entries_at(cloud.points, places),
          .colours = entries_at(cloud.colours, places),
          .intensities = entries_at(cloud.intensities, places),
          .normals = entries_at(cloud.normals, places),
          .triangles = triangles_among(cloud.triangles, kept),
          .viewpoint = cloud.viewpoint};
}

}  // namespace certalign::pipeline
