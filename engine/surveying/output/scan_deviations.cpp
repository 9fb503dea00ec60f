#include "engine/surveying/output/scan_deviations.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/geometry/statistics.hpp"
#include "engine/refine/local_plane.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::surveying {
namespace {

std::vector<std::size_t> most_overlapping(const Survey& survey, std::size_t scan) {
  std::vector<std::pair<double, std::size_t>> linked;
  for (const Link& link : survey.links) {
    if (link.used && (link.source == scan || link.target == scan)) {
      linked.emplace_back(link.overlap, link.source + link.target - scan);
    }
  }
  std::ranges::sort(linked, std::greater());
  std::vector<std::size_t> others(std::min<std::size_t>(linked.size(), 6));
  std::ranges::transform(std::span(linked).first(others.size()), others.begin(),
                         &std::pair<double, std::size_t>::second);
  return others;
}

}  // namespace

std::vector<ScanDeviations> deviations_between(const Survey& survey, std::span<const Scan> scans,
                                               std::size_t group, const RunControl& control) {
  const Group& own = survey.groups[group];
  std::vector<std::optional<surface::PointTree>> trees(scans.size());
  for_each_block(scans.size(), 1, control, [&](std::size_t at, std::size_t /*end*/) {
    if (survey.scans[at].group == group) {
      trees[at].emplace(scans[at].sample->points);
    }
  });
  std::vector<ScanDeviations> all(scans.size());
  for_each_block(scans.size(), 1, control, [&](std::size_t at, std::size_t /*end*/) {
    if (!trees[at]) {
      return;
    }
    auto& [points, distances] = all[at];
    points = sample_of(scans[at].sample->points, 400'000 / own.size);
    std::ranges::transform(points, points.begin(), survey.scans[at].pose);
    distances.assign(points.size(), std::numeric_limits<float>::quiet_NaN());
    for (const std::size_t other : most_overlapping(survey, at)) {
      const Pose back = survey.scans[other].pose.inverse();
      for (std::size_t point = 0; point < points.size(); ++point) {
        const Vector3 place = back(points[point]);
        const std::optional<refine::TangentPlane> tangent =
            std::isnan(distances[point]) && trees[other]->nearest(place, own.voxel)
                ? refine::tangent_plane_under(place, scans[other].sample->points, *trees[other])
                : std::nullopt;
        if (tangent) {
          distances[point] =
              static_cast<float>(std::abs(tangent->plane.normal.dot(place - tangent->foot)));
        }
      }
    }
  });
  return all;
}

}  // namespace certalign::surveying
