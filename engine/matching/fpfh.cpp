#include "engine/matching/fpfh.hpp"

#include <numeric>

#include "engine/run/blocks.hpp"
#include "engine/surface/neighbourhoods.hpp"

namespace certalign::matching {
namespace {

Histogram mixed(const Histogram& own, Histogram around, float own_share) {
  const float sum = std::accumulate(around.begin(), around.begin() + histogram_bins, 0.0F);
  const float scale = sum > 0.0F ? (1.0F - own_share) / sum : 0.0F;
  for (std::size_t bin = 0; bin < around.size(); ++bin) {
    around[bin] = own_share * own[bin] + scale * around[bin];
  }
  return around;
}

}  // namespace

Features compute_features(std::span<const surface::Float3> points, const FeatureOptions& options,
                          const RunControl& control) {
  Features features{.normals = std::vector<surface::Float3>(points.size()),
                    .histograms = std::vector<Histogram>(points.size())};
  std::vector<std::vector<std::uint32_t>> neighbours(points.size());
  surface::for_each_neighbourhood(
      points, options.histogram_radius, part_of_stage(control, 0.0, 0.4),
      [&](std::uint32_t point, std::span<const std::uint32_t> found) {
        features.normals[point] =
            surface::normal_at(points, point, found, {.radius = options.normal_radius});
        neighbours[point].assign(found.begin(), found.end());
      });

  const auto for_each_with_normal = [&](const RunControl& part, auto work) {
    for_each_block(points.size(), 128, part, [&](std::size_t begin, std::size_t end) {
      for (auto point = static_cast<std::uint32_t>(begin); point < end; ++point) {
        if (surface::is_normal(features.normals[point])) {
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
        mixed(own[point], blend_histograms(points.data(), own.data(), point, neighbours[point]),
              options.own_share);
  });
  return features;
}

}  // namespace certalign::matching
