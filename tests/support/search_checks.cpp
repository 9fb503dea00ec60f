#include "tests/support/search_checks.hpp"

#include <hwy/targets.h>

#include <QScopeGuard>
#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/solvers/run_solver.hpp"
#include "tests/support/oracle.hpp"

namespace certalign::test {
namespace {

bool holds(const PoseBox& box, const PoseBox& point) {
  // The rounding in the pose's coordinates.
  return ((point.rotation - box.rotation).cwiseAbs() - box.rotation_half).maxCoeff() <= 1e-14 &&
         ((point.translation - box.translation).cwiseAbs() - box.translation_half).maxCoeff() <=
             1e-9 &&
         std::abs(point.log_scale - box.log_scale) - box.log_scale_half <= 1e-14;
}

}  // namespace

synthetic::Problem doubtful_problem(std::uint64_t seed, Motion motion) {
  Random random(seed);
  const bool twins = seed % 3 == 0;
  const double size = std::exp(random.uniform(1.0, 4.0));
  synthetic::Problem problem =
      synthetic::generate_problem({.pairs = twins ? std::size_t{6} : 7 + random.index(5),
                                   .outliers = random.uniform(0.0, twins ? 0.2 : 0.6),
                                   .noise = random.uniform(0.25, 0.6),
                                   .threshold = 0.5,
                                   .motion = motion,
                                   .axis = random.direction(),
                                   .shape = synthetic::SourceShape::cube,
                                   .size = size / 2.0,
                                   .translation = size,
                                   .noise_shape = synthetic::NoiseShape::ball,
                                   .clutter = synthetic::Clutter::box,
                                   .twin = twins ? random.uniform(0.7, 1.0) : 0.0,
                                   .seed = seed});
  if (motion == Motion::similarity) {
    // Some ranges leave the true scale out, so that the optimum lies at an end.
    const double middle = problem.truth.scale * random.uniform(0.8, 1.25);
    const double width = 1.0 + std::exp(random.uniform(-4.0, 1.0));
    problem.model.scale_range = {middle / width, middle * width};
  }
  return problem;
}

synthetic::Problem with_own_bounds(synthetic::Problem problem, std::uint64_t seed) {
  Random random(seed);
  while (problem.pairs.noise_bounds.size() < problem.pairs.size()) {
    problem.pairs.noise_bounds.push_back(problem.threshold * std::exp(random.uniform(-1.0, 1.5)));
  }
  return problem;
}

Correspondences with_lines_and_planes(Correspondences pairs, std::uint64_t seed) {
  Random random(seed);
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    const auto kind = static_cast<Primitive>((pair + seed) % 3);
    const Vector3 direction = random.direction();
    pairs.primitives.push_back(kind);
    pairs.directions.push_back(kind == Primitive::point ? Vector3(Vector3::Zero()) : direction);
    if (kind != Primitive::point) {
      pairs.target[pair] += random.uniform(-20.0, 20.0) *
                            (kind == Primitive::line ? direction : direction.unitOrthogonal());
    }
  }
  return pairs;
}

Settings settings_for(const synthetic::Problem& problem, const std::string& solver) {
  return {.solver = solver,
          .motion = problem.model.motion,
          .axis = problem.model.axis,
          .scale_range = problem.model.scale_range.is_bounded()
                             ? std::optional(problem.model.scale_range)
                             : std::nullopt,
          .threshold = problem.threshold,
          .time_limit = 1e6};
}

std::string disagreement_with_oracle(const synthetic::Problem& problem, const Settings& settings,
                                     int stop_after) {
  std::stop_source stop;
  int bounds_seen = 0;
  double highest_bound = 0.0;
  const Observer observer = [&](const Event& event) {
    if (const auto* bound = std::get_if<BoundEvent>(&event)) {
      highest_bound = std::max(highest_bound, bound->lower_bound);
      if (++bounds_seen == stop_after) {
        stop.request_stop();
      }
    }
  };
  const Solution solution = solvers::run_solver(problem.pairs, problem.threshold, settings,
                                                RunControl(observer, stop.get_token()));
  const double unit = problem.threshold * problem.threshold;
  const double optimum = exact_tls_cost(problem.pairs, problem.threshold, problem.model) / unit;
  const double cost = support_for(problem.pairs, solution.pose, problem.threshold).cost / unit;
  const double bound = solution.certificate.value().bound / unit;
  const std::string figures = ": optimum " + exact_text(optimum) + ", cost " + exact_text(cost) +
                              ", bound " + exact_text(bound);
  constexpr double oracle_rounding = 1e-8;
  if (std::max(bound, highest_bound / unit) > optimum + oracle_rounding) {
    return "a bound lies above the optimum" + figures;
  }
  if (cost < optimum - oracle_rounding) {
    return "the pose is not of the motion" + figures;
  }
  if (solution.status == Status::optimal) {
    return cost - bound <= settings.tolerance ? "" : "the gap is still open" + figures;
  }
  return stop.stop_requested() && solution.status == Status::stopped ? "" : "no proof" + figures;
}

std::string loss_on_descent(const search::Brancher& brancher, const Correspondences& pairs,
                            const Pose& pose) {
  const double score = support_for(pairs, pose, 1.0).score;
  const PoseBox point = brancher.space().coordinates_of(pose);
  search::Incumbent incumbent(pairs, brancher.space().model, 1e9, score - 1e-6);
  search::Cell cell = brancher.root();
  for (int depth = 0;
       cell.box.rotation_half.norm() + cell.box.translation_half.norm() > 1e-5 && depth < 200;
       ++depth) {
    std::vector<search::Cell> parts;
    brancher.divide(cell, incumbent, parts);
    // A cell too small to divide is not pruned: its bound stays in the certificate.
    if (parts.empty() && cell.box.translation_half.norm() < 1e-9 && cell.bound >= score) {
      return {};
    }
    const auto next = std::ranges::find_if(
        parts, [&](const search::Cell& part) { return part.is_open() && holds(part.box, point); });
    if (next == parts.end()) {
      return "a pose that scores " + exact_text(score) + " is lost at depth " +
             std::to_string(depth);
    }
    cell = *next;
  }
  return {};
}

void for_each_simd_target(const std::function<void()>& check) {
  const auto restore = qScopeGuard([] { hwy::SetSupportedTargetsForTest(0); });
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    qInfo("target %s", hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
}

}  // namespace certalign::test
