#include "engine/surveying/control/map_fit.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"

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

}  // namespace certalign::surveying
