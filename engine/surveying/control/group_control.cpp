#include "engine/surveying/control/group_control.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::surveying {
namespace {

Vector3 mean_of_known(std::span<const Observation> observations) {
  Vector3 sum = Vector3::Zero();
  for (const Observation& one : observations) {
    sum += one.known - observations.front().known;
  }
  return observations.front().known + sum / static_cast<double>(observations.size());
}

Matrix3 scatter_of_known(std::span<const Observation> observations) {
  const Vector3 mean = mean_of_known(observations);
  Matrix3 scatter = Matrix3::Zero();
  for (const Observation& one : observations) {
    scatter += (one.known - mean) * (one.known - mean).transpose();
  }
  return scatter;
}

double residual_of(const Observation& one, const Pose& pose) {
  return (pose(one.seen) - one.known).norm();
}

double redundancy_of(std::size_t count, const MotionModel& model) {
  return 3.0 * static_cast<double>(count) - degrees_of_freedom(model.motion);
}

MapFit plain_fit(std::vector<Observation> observations, const MotionModel& model) {
  Correspondences pairs;
  for (const Observation& one : observations) {
    pairs.source.push_back(one.seen);
    pairs.target.push_back(one.known);
  }
  MapFit fit{fit_weighted_pose(pairs, std::vector(observations.size(), 1.0), model)};
  for (const Observation& one : observations) {
    fit.sigma = std::hypot(fit.sigma, residual_of(one, fit.pose));
  }
  fit.sigma /= std::sqrt(redundancy_of(observations.size(), model));
  fit.inliers = std::move(observations);
  return fit;
}

/// Puts the observations in the order of their residuals under the least set that fits half of
/// them best, with that set first.
std::vector<Observation> best_first(std::span<const Observation> observations, std::size_t half,
                                    const MotionModel& model) {
  std::vector<Observation> best;
  double least = std::numeric_limits<double>::infinity();
  Random random(1);
  const auto size = static_cast<std::ptrdiff_t>(fewest_control_points(model));
  std::vector<Observation> order(observations.begin(), observations.end());
  for (int trial = 0; trial < 400; ++trial) {
    for (std::size_t at = 0; std::cmp_less(at, size); ++at) {
      std::swap(order[at], order[at + random.index(order.size() - at)]);
    }
    const std::vector<Observation> chosen(order.begin(), order.begin() + size);
    if (!fixes_a_pose(chosen, model)) {
      continue;
    }
    const Pose pose = plain_fit(chosen, model).pose;
    std::ranges::sort(order.begin() + size, order.end(), {},
                      [&pose](const Observation& one) { return residual_of(one, pose); });
    const double sigma =
        plain_fit({order.begin(), order.begin() + static_cast<std::ptrdiff_t>(half)}, model).sigma;
    if (sigma < least) {
      least = sigma;
      best = order;
    }
  }
  return best;
}

/// A residual over the largest that the fit's own scatter explains. That limit is wide while few
/// points give the scatter, and grows with the distance from them.
double surprise_at(const Observation& one, const MapFit& fit, const MotionModel& model) {
  const Matrix3 scatter = scatter_of_known(fit.inliers);
  const Matrix3 inertia = (1.0 + 1e-9) * scatter.trace() * Matrix3::Identity() - scatter;
  const Vector3 arm = one.known - mean_of_known(fit.inliers);
  const Matrix3 moment = arm.squaredNorm() * Matrix3::Identity() - arm * arm.transpose();
  const double from_rotation = model.motion == Motion::axis ? moment(2, 2) / inertia(2, 2)
                                                            : inertia.llt().solve(moment).trace();
  const double jacobian = 1.0 / static_cast<double>(fit.inliers.size()) + from_rotation / 3.0;
  const double limit =
      std::max((3.5 + 36.0 / redundancy_of(points_among(fit.inliers), model)) * fit.sigma,
               3.0 * one.least_sigma);
  // Drift moves neighbours alike, and a blunder does not.
  const Observation& nearest = *std::ranges::min_element(
      fit.inliers, {},
      [&one](const Observation& other) { return (other.known - one.known).norm(); });
  const Vector3 from_nearest =
      fit.pose(one.seen) - one.known - (fit.pose(nearest.seen) - nearest.known);
  return std::min(residual_of(one, fit.pose), from_nearest.norm()) /
         std::sqrt(3.0 * (1.0 + jacobian)) / limit;
}

/// Of four points in a plane, any one may have the wrong height.
std::vector<std::size_t> suspects_beside(const MapFit& fit, const MotionModel& model) {
  std::set<std::size_t> suspects;
  if (points_among(fit.blunders) != 1) {
    return {};
  }
  for (const Observation& suspect : fit.inliers) {
    std::vector<Observation> rest = fit.blunders;
    std::ranges::copy_if(fit.inliers, std::back_inserter(rest),
                         [&](const Observation& one) { return one.point != suspect.point; });
    if (suspect.point != fit.blunders.front().point && fixes_a_pose(rest, model) &&
        plain_fit(rest, model).sigma < std::max(3.0 * fit.sigma, suspect.least_sigma)) {
      suspects.insert(suspect.point);
    }
  }
  return {suspects.begin(), suspects.end()};
}

}  // namespace

std::size_t points_among(std::span<const Observation> observations) {
  std::set<std::size_t> points;
  for (const Observation& one : observations) {
    points.insert(one.point);
  }
  return points.size();
}

std::size_t fewest_control_points(const MotionModel& model) {
  return model.motion == Motion::axis ? 2 : 3;
}

bool fixes_a_pose(std::span<const Observation> observations, const MotionModel& model) {
  if (points_among(observations) < fewest_control_points(model)) {
    return false;
  }
  // Across their line, they must spread over a hundredth of their length.
  constexpr double least_share = 1e-4;
  const Matrix3 scatter = scatter_of_known(observations);
  const Vector3 along = model.motion == Motion::axis ? Vector3(Vector3::UnitZ())
                                                     : Vector3(principal_axes(scatter).axes.col(2));
  return scatter.trace() - along.dot(scatter * along) > least_share * scatter.trace();
}

MapFit fit_to_map(std::span<const Observation> observations, const MotionModel& model) {
  const std::size_t half = std::max(fewest_control_points(model), observations.size() / 2 + 1);
  std::vector<Observation> rest = best_first(observations, half, model);
  if (rest.empty()) {
    return plain_fit({observations.begin(), observations.end()}, model);
  }
  const auto middle = rest.begin() + static_cast<std::ptrdiff_t>(half);
  MapFit fit = plain_fit({rest.begin(), middle}, model);
  rest.erase(rest.begin(), middle);
  while (!rest.empty()) {
    const auto surprise = [&](const Observation& one) { return surprise_at(one, fit, model); };
    const auto next = std::ranges::min_element(rest, {}, surprise);
    if (surprise(*next) > 1.0) {
      break;
    }
    fit.inliers.push_back(*next);
    rest.erase(next);
    fit = plain_fit(std::move(fit.inliers), model);
  }
  fit.blunders = std::move(rest);
  fit.other_suspects = suspects_beside(fit, model);
  return fit;
}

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
