#include "engine/surveying/control/group_control.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/text.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::surveying {
namespace {

std::vector<Observation> observations_of(const Survey& survey, const Control& control,
                                         std::size_t group, double voxel) {
  std::vector<Observation> observations;
  for (std::size_t at = 0; at < control.marks.size(); ++at) {
    const Mark& mark = control.marks[at];
    const Placement& placement = survey.scans[mark.scan];
    const auto point = std::ranges::find(control.points, mark.name, &ControlPoint::name);
    if (placement.group == group && point != control.points.end() && !point->is_check) {
      const double bar = placement.uncertainty ? placement.uncertainty->distance : 0.0;
      observations.push_back({placement.pose(mark.position), point->position,
                              static_cast<std::size_t>(point - control.points.begin()), at,
                              std::hypot(point->sigma.value_or(0.0), 0.5 * bar, 0.01 * voxel)});
    }
  }
  return observations;
}

/// Whether the other fit keeps as many marks, and leaves far less than noise would.
bool explains_misfit(const MapFit& other, const MapFit& fit, double noise) {
  const bool keeps_more = other.inliers.size() > fit.inliers.size();
  return other.inliers.size() >= fit.inliers.size() &&
         (keeps_more ? other.sigma < std::max(3.0 * fit.sigma, noise)
                     : fit.sigma > std::max(4.0 * other.sigma, 2.0 * noise));
}

std::string swap_warning(std::vector<Observation> observations, const MapFit& fit,
                         const MotionModel& model, double noise) {
  for (Observation& one : observations) {
    std::swap(one.known.x(), one.known.y());
  }
  const MapFit swapped = fit_to_map(observations, model);
  if (explains_misfit(swapped, fit, noise)) {
    return "The control points are a mirror image of the scans. Easting and northing seem to be "
           "swapped: x must be the easting.";
  }
  // Points in one level plane fit their mirror image too, from below.
  if (fit.pose.rotation(2, 2) < -0.8 && swapped.pose.rotation(2, 2) > 0.8 &&
      !explains_misfit(fit, swapped, noise)) {
    return "The control points turn the scans upside down. Easting and northing seem to be "
           "swapped: x must be the easting. If they are not, add a point at another height.";
  }
  return {};
}

std::string scale_warning(std::span<const Observation> observations, const MapFit& fit,
                          double noise) {
  const MotionModel similarity{.motion = Motion::similarity, .scale_range = {1e-4, 1e4}};
  if (!fixes_a_pose(observations, similarity)) {
    return {};
  }
  const MapFit scaled = fit_to_map(observations, similarity);
  if (!explains_misfit(scaled, fit, noise)) {
    return {};
  }
  return "Distances between the control points are " + rounded_text(scaled.pose.scale, 6) +
         " times those in the scans, and a survey is never scaled. " +
         (std::abs(scaled.pose.scale - 1.0) < 0.003
              ? "That may be the scale factor of the map's projection."
              : "Check that both have one unit.");
}

std::string names_of_points(std::vector<std::size_t> points, const Control& control) {
  std::ranges::sort(points);
  std::vector<std::string> names;
  for (const std::size_t point : points) {
    names.push_back(io::excerpt(control.points[point].name));
  }
  return listed(names, "or");
}

}  // namespace

MotionModel map_motion_for(const Plan& plan) {
  const MotionModel model = plan.settings.model();
  return model.motion == Motion::axis && std::abs(model.axis.z()) == 1.0
             ? MotionModel{.motion = Motion::axis}
             : MotionModel();
}

GroupControl control_of_group(const Survey& survey, std::span<const Scan> scans, const Plan& plan,
                              std::size_t group) {
  const Group& own = survey.groups[group];
  const double voxel = own.voxel > 0.0 ? own.voxel : scans[own.frame].voxel;
  const MotionModel model = map_motion_for(plan);
  const std::vector<Observation> observations = observations_of(survey, plan.control, group, voxel);
  if (const std::size_t points = points_among(observations);
      points < fewest_control_points(model)) {
    return {.warning = "Too few control points are marked: " + std::to_string(points) +
                       ", where at least " + std::to_string(fewest_control_points(model)) +
                       " are needed."};
  }
  if (!fixes_a_pose(observations, model)) {
    return {.warning =
                "The control points lie on one line, so the scans could rotate about it. Mark one "
                "that lies off that line."};
  }
  const double noise = std::ranges::max(observations, {}, &Observation::least_sigma).least_sigma;
  MapFit fit = fit_to_map(observations, model);
  if (std::string warning = swap_warning(observations, fit, model, noise); !warning.empty()) {
    return {.warning = std::move(warning)};
  }
  const std::string scale = scale_warning(observations, fit, noise);
  const bool fits = fit.sigma < std::max(voxel, 3.0 * noise);
  if (!scale.empty()) {
    return {fits && fit.blunders.empty() ? std::optional(fit) : std::nullopt, scale};
  }
  if (!fits) {
    return {.warning = "The marks miss the control points by about " +
                       rounded_text(std::sqrt(3.0) * fit.sigma, 2) +
                       ", and no few of them explain it. Check the names, or mark more points."};
  }
  if (!fit.other_suspects.empty()) {
    fit.other_suspects.push_back(fit.blunders.front().point);
    return {.warning =
                "One control point is wrong: " + names_of_points(fit.other_suspects, plan.control) +
                ". Mark a further point to tell which."};
  }
  const bool is_unchecked = points_among(fit.inliers) == fewest_control_points(model);
  return {std::move(fit),
          is_unchecked ? "Only the fewest control points are in use, so a blunder may pass." : ""};
}

}  // namespace certalign::surveying
