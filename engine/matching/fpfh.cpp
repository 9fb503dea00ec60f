#include "engine/matching/fpfh.hpp"

#include <numeric>

#include "engine/matching/blocks.hpp"
#include "engine/matching/neighbourhoods.hpp"
#include "engine/matching/normals.hpp"

namespace certalign {
namespace {

Histogram normalised(Histogram histogram) {
  const float sum = std::accumulate(histogram.begin(), histogram.begin() + histogram_bins, 0.0F);
  const float scale = sum > 0.0F ? 1.0F / sum : 0.0F;
  for (float& value : histogram) {
    value *= scale;
  }
  return histogram;
}

}  // namespace

Features compute_features(std::span<const Float3> points, const FeatureRadii& radii,
                          const RunControl& control) {
  Features features{.normals = std::vector<Float3>(points.size()),
                    .histograms = std::vector<Histogram>(points.size())};
  std::vector<std::vector<std::uint32_t>> neighbours(points.size());
  for_each_neighbourhood(points, radii.histogram, part_of_stage(control, 0.0, 0.4),
                         [&](std::uint32_t point, std::span<const std::uint32_t> found) {
                           features.normals[point] = normal_at(points, point, found, radii.normal);
                           neighbours[point].assign(found.begin(), found.end());
                         });

  const auto for_each_with_normal = [&](const RunControl& part, auto work) {
    for_each_block(points.size(), 128, part, [&](std::size_t begin, std::size_t end) {
      for (auto point = static_cast<std::uint32_t>(begin); point < end; ++point) {
        if (is_normal(features.normals[point])) {
          work(point);
        }
      }
    });
  };
  std::vector<Histogram> own(points.size());
  for_each_with_normal(part_of_stage(control, 0.4, 0.8), [&](std::uint32_t point) {
    own[point] = pair_histogram(points.data(), features.normals.data(), point, neighbours[point]);
  });
  for_each_with_normal(part_of_stage(control, 0.8, 1.0), [&](std::uint32_t point) {
    features.histograms[point] =
        normalised(blend_histograms(points.data(), own.data(), point, neighbours[point]));
  });
  return features;
}

}  // namespace certalign
