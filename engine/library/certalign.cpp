#include "engine/include/certalign/certalign.hpp"

#include <algorithm>
#include <iterator>
#include <memory>
#include <stdexcept>

#include "engine/base/errors.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/reports/report_json.hpp"
#include "engine/pipeline/pipeline.hpp"

namespace certalign {
namespace {

Settings settings_of(const v1::Options& options) {
  Settings settings{
      .solver = options.solver, .voxel = options.voxel, .threshold = options.threshold};
  // The default value stands for no limit on the clock.
  if (options.time_limit != v1::Options().time_limit) {
    settings.time_limit = options.time_limit;
  }
  set_setting(settings, "motion", options.motion);
  for (const auto& [name, text] : options.parameters) {
    if (std::ranges::count(common_parameters(), name, &Parameter::name) > 0) {
      set_setting(settings, name, text);
    } else {
      settings.solver_parameters.texts[name] = text;
    }
  }
  return settings;
}

std::shared_ptr<const Cloud> cloud_of(std::span<const Vector3> points) {
  auto cloud = std::make_shared<Cloud>();
  cloud->points.reserve(points.size());
  std::ranges::copy_if(points, std::back_inserter(cloud->points),
                       [](const Vector3& point) { return point.allFinite(); });
  return cloud;
}

template <typename Run>
v1::Result result_of(const v1::Options& options, Run run) {
  try {
    const Report report = run(settings_of(options), RunControl({}, options.stop));
    return {.transform = report.final_pose.matrix(),
            .solver_transform = report.solution.pose.matrix(),
            .status = std::string(name_of(report.solution.status)),
            .verdict = std::string(name_of(report.assessment.verdict)),
            .threshold = report.threshold,
            .cost = report.support.cost,
            .pairs = report.pairs->size(),
            .inliers = {report.support.inliers.begin(), report.support.inliers.end()},
            .json = io::report_json(report)};
  } catch (const UsageError& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace

v1::Points v1::read_points(const std::filesystem::path& path) {
  return io::read_cloud(path).points;
}

v1::Result v1::align(std::span<const Vector3> source, std::span<const Vector3> target,
                     const Options& options) {
  return result_of(options, [&](const Settings& settings, const RunControl& control) {
    return pipeline::register_clouds(cloud_of(source), cloud_of(target), settings, control).report;
  });
}

v1::Result v1::align_pairs(std::span<const Vector3> source, std::span<const Vector3> target,
                           const Options& options) {
  return align_bounded_pairs(source, target, {}, options);
}

v1::Result v1::align_bounded_pairs(std::span<const Vector3> source, std::span<const Vector3> target,
                                   std::span<const double> noise_bounds, const Options& options) {
  if (source.size() != target.size()) {
    throw std::invalid_argument("Correspondences need as many target points as source points.");
  }
  const auto pairs = std::make_shared<const Correspondences>(
      Correspondences{.source = {source.begin(), source.end()},
                      .target = {target.begin(), target.end()},
                      .noise_bounds = {noise_bounds.begin(), noise_bounds.end()}});
  return result_of(options, [&](const Settings& settings, const RunControl& control) {
    return pipeline::solve_pairs(pairs, settings, control);
  });
}

}  // namespace certalign
