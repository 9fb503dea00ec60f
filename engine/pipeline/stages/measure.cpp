#include "engine/pipeline/stages/measure.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/measure/stable_part.hpp"
#include "engine/measure/uncertainty.hpp"

namespace certalign::pipeline {
namespace {

/// For clouds too sparse to have a surface. Empty if none lies within reach.
std::optional<double> rms_to_nearest(std::span<const Vector3> source, const Pose& pose,
                                     std::span<const Vector3> target, double reach) {
  const surface::PointTree tree(target);
  std::vector<float> distances;
  for (const Vector3& point : source) {
    if (const std::optional<std::uint32_t> nearest = tree.nearest(pose(point), reach)) {
      distances.push_back(static_cast<float>((pose(point) - target[*nearest]).norm()));
    }
  }
  return distances.empty() ? std::nullopt : std::optional(measure::rms_of_fit(distances));
}

/// An error bar holds only if the scene is unchanged, so it goes if a part would fit elsewhere.
void note_changed_part(Report& report, std::span<const measure::DistanceSample> readings,
                       std::span<const Vector3> moved,
                       const measure::SurfaceDistance& surface_distance) {
  const std::optional<Pose> step =
      report.uncertainty
          ? measure::step_to_stable_part(readings, surface_distance.noise(report.final_pose.scale),
                                         report.settings.model())
          : std::nullopt;
  double squares = 0.0;
  for (const Vector3& point : step ? moved : std::span<const Vector3>()) {
    squares += ((*step)(point)-point).squaredNorm() / static_cast<double>(moved.size());
  }
  if (step && std::sqrt(squares) > 0.5 * report.uncertainty->distance) {
    report.uncertainty.reset();
    report.solution.notes.push_back(
        "Part of the scene seems to have changed: the rest fits far better at a pose " +
        rounded_text(std::sqrt(squares), 2) +
        " away (RMS). So there is no error bar. Tools > Refine on the Stable Part, or --stable "
        "auto, leaves the change out.");
  }
}

}  // namespace

std::optional<Deviation> near_summary_of(const measure::Deviations& deviations,
                                         const std::optional<ToleranceBand>& tolerance) {
  std::optional<Deviation> summary = measure::summary_of(deviations, tolerance);
  return summary && (summary->compared > 0 || tolerance) ? summary : std::nullopt;
}

std::shared_ptr<const measure::SurfaceDistance> surface_distance_for(const Scans& scans,
                                                                     const RunControl& control) {
  return std::make_shared<const measure::SurfaceDistance>(
      scans.downsampled, *scans.surfaces, *scans.inputs.target,
      measure::SurfaceDistance::Options{.most_points = 100'000}, control);
}

Report with_overlap(Report report, const surface::SurfacePair& surfaces) {
  std::vector<Vector3> fixed;
  for (const surface::OrientedPoint& point : surfaces.target.points) {
    fixed.push_back(point.point);
  }
  const surface::PointTree tree(fixed);
  const double voxel = surfaces.target.voxel();
  const auto sample = surfaces.source.sample(
      3000 * std::max<std::size_t>(1, surfaces.source.points.size() / fixed.size()));
  double near = 0.0;
  double squares = 0.0;
  for (const surface::OrientedPoint& point : sample) {
    const Vector3 moved = report.final_pose(point.point);
    if (const std::optional<std::uint32_t> nearest = tree.nearest(moved, voxel)) {
      near += 1.0;
      squares += std::pow(surfaces.target.points[*nearest].normal.dot(moved - fixed[*nearest]), 2);
    }
  }
  report.overlap = near / static_cast<double>(sample.size());
  report.rms = std::sqrt(squares / std::max(near, 1.0));
  return report;
}

Report measured(Report report, const Scans& scans, const measure::SurfaceDistance& surface_distance,
                const Cloud* bar_for, const RunControl& control) {
  // A small overlap still needs some thousands of readings.
  const auto tries =
      static_cast<std::size_t>(std::clamp(3000.0 / report.overlap.value_or(1.0), 6000.0, 40'000.0));
  const std::vector<Vector3> sample = sample_of(scans.downsampled.source.sorted->points, tries);
  const std::vector<measure::DistanceSample> readings =
      measure::readings_of(sample, surface_distance, report.final_pose, control);
  std::vector<float> deviations;
  for (const measure::DistanceSample& reading : readings) {
    deviations.push_back(static_cast<float>(reading.deviation));
  }
  report.deviation = near_summary_of(
      measure::deviations_of(sample, surface_distance, report.final_pose, control.silent()),
      std::nullopt);
  report.rms = !deviations.empty()
                   ? measure::rms_of_fit(deviations)
                   : rms_to_nearest(sample, report.final_pose,
                                    sample_of(scans.downsampled.target.sorted->points, 20'000),
                                    scans.downsampled.target.voxel())
                         .value_or(report.rms);
  if (bar_for != nullptr) {
    std::vector<Vector3> moved = sample_of(bar_for->points, 1000);
    std::ranges::transform(moved, moved.begin(), report.final_pose);
    report.uncertainty = measure::uncertainty_of(readings, moved, report.settings.model());
    note_changed_part(report, readings, moved, surface_distance);
  }
  return report;
}

}  // namespace certalign::pipeline
