#include "engine/include/certalign/compare.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "engine/base/errors.hpp"
#include "engine/io/reports/report_json.hpp"
#include "engine/pipeline/given_pose.hpp"

namespace certalign {
namespace {

std::shared_ptr<const Cloud> finite_cloud(std::span<const Vector3> points,
                                          const std::vector<Triangle>& triangles) {
  if (!std::ranges::all_of(points, [](const Vector3& point) { return point.allFinite(); })) {
    throw UsageError("Every point must be finite.");
  }
  if (std::ranges::any_of(triangles, [&](const Triangle& face) {
        return std::ranges::max(face) >= points.size();
      })) {
    throw UsageError("A triangle names a point that the target does not have.");
  }
  return std::make_shared<const Cloud>(
      Cloud{.points = {points.begin(), points.end()}, .triangles = triangles});
}

pipeline::Inquiry inquiry_of(const v1::CompareOptions& options) {
  pipeline::Inquiry inquiry{.max_distance = options.max_distance, .wants_volume = options.volume};
  if (const auto& limits = options.tolerance) {
    inquiry.tolerance = {limits->front(), limits->back()};
  }
  if (options.up) {
    inquiry.up = options.up->stableNormalized();
  }
  const bool is_sound = (!inquiry.tolerance || inquiry.tolerance->low < inquiry.tolerance->high) &&
                        options.max_distance.value_or(1.0) > 0.0 &&
                        (!options.up || std::isnormal(options.up->norm()));
  if (!is_sound) {
    throw UsageError(
        "The tolerance must run from low to high, the maximum distance must be above 0, "
        "and up must be a direction.");
  }
  return inquiry;
}

}  // namespace

v1::Comparison v1::compare(std::span<const Vector3> source, std::span<const Vector3> target,
                           const CompareOptions& options) {
  try {
    const Settings settings{.voxel = options.voxel, .threads = options.threads};
    check_common_settings(settings);
    const auto from = finite_cloud(source, {});
    measure::Changes changes;
    const Report report =
        pipeline::compare_clouds(from, finite_cloud(target, options.triangles),
                                 pose_from_matrix(options.transform, centroid(source)), settings,
                                 inquiry_of(options), RunControl({}, options.stop), &changes);
    Comparison made{.distances = std::move(changes.distances),
                    .levels_of_detection = std::move(changes.levels_of_detection),
                    .json = io::comparison_json(report)};
    if (report.deviation && options.tolerance) {
      made.within = report.deviation->census->acceptance->within;
      made.passed = report.deviation->census->acceptance->passed;
    }
    return made;
  } catch (const UsageError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace certalign
