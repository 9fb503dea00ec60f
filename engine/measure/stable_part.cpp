#include "engine/measure/stable_part.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/geometry/random.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::measure {
namespace {

constexpr double least_stable_share = 0.4;

double residual_after(const Pose& step, const Constraint& one) {
  return one.residual + one.direction.dot(step(one.point) - one.point);
}

double stable_residual(const Pose& step, std::span<const Constraint> all) {
  std::vector<double> sizes(all.size());
  std::ranges::transform(all, sizes.begin(), [&](const Constraint& one) {
    return std::abs(residual_after(step, one));
  });
  return quantile(std::move(sizes), least_stable_share);
}

/// The two fifths nearest to a random point, or farthest from it.
std::vector<Constraint> random_part(std::vector<Constraint> all, Random& random) {
  const Vector3 centre = all[random.index(all.size())].point;
  const double sign = random.index(3) == 0 ? -1.0 : 1.0;
  const auto kept =
      static_cast<std::ptrdiff_t>(least_stable_share * static_cast<double>(all.size()));
  std::ranges::nth_element(all, all.begin() + kept, {}, [&](const Constraint& one) {
    return sign * (one.point - centre).squaredNorm();
  });
  all.resize(static_cast<std::size_t>(kept));
  return all;
}

/// Refits to those that the step fits best.
Pose concentrated(Pose step, std::vector<Constraint> all, const MotionModel& model) {
  for (int round = 0; round < 4; ++round) {
    const double limit = 3.5 * stable_residual(step, all);
    for (Constraint& one : all) {
      one.weight = std::abs(residual_after(step, one)) <= limit ? 1.0 : 1e-12;
    }
    step = MotionEquations(all, model).step(1e-6);
  }
  return step;
}

}  // namespace

std::optional<Pose> step_to_stable_part(std::span<const DistanceSample> readings, double noise,
                                        const MotionModel& model) {
  std::vector<Constraint> all;
  for (const std::uint32_t at : sample_indices(readings.size(), 800)) {
    all.push_back({readings[at].point, readings[at].normal,
                   readings[at].smoothed_deviation.value_or(readings[at].deviation)});
  }
  const double now = stable_residual({}, all);
  if (all.size() < 200 || now < 0.2 * noise) {
    return std::nullopt;
  }
  Random random(1);
  std::pair<double, Pose> best{now, {}};
  for (int trial = 0; trial < 24; ++trial) {
    const Pose step = MotionEquations(random_part(all, random), model).step(1e-6);
    if (const double residual = stable_residual(step, all); residual < best.first) {
      best = {residual, step};
    }
  }
  const Pose step = concentrated(best.second, all, model);
  const double then = stable_residual(step, all);
  return then < 0.6 * now && then < 2.0 * noise ? std::optional(step) : std::nullopt;
}

std::vector<bool> stable_points(std::span<const Vector3> points,
                                const SurfaceDistance& surface_distance, const Pose& pose,
                                const RunControl& control) {
  std::vector<Vector3> places;
  std::vector<double> sizes;
  const std::vector<Vector3> sample = sample_of(points, 30'000);
  const std::vector<float> values =
      deviations_of(sample, surface_distance, pose, control.silent()).values;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    if (!std::isnan(values[at])) {
      places.push_back(sample[at]);
      sizes.push_back(std::abs(values[at]));
    }
  }
  const double limit = 5.0 * quantile(sizes, least_stable_share);
  const surface::PointTree tree(places, control);
  std::vector<std::uint8_t> is_stable(points.size());
  for_each_block(points.size(), 4096, control.silent(), [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; ++at) {
      std::array<std::uint32_t, 30> near{};
      const auto found = std::span(near).first(tree.nearest_few(points[at], near));
      const auto misfits =
          std::ranges::count_if(found, [&](std::uint32_t other) { return sizes[other] > limit; });
      is_stable[at] = 8 * misfits < std::ssize(found) ? 1 : 0;
    }
  });
  return {is_stable.begin(), is_stable.end()};
}

}  // namespace certalign::measure
