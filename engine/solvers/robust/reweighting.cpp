#include "engine/solvers/robust/reweighting.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/solvers/robust/event_throttle.hpp"

namespace certalign::solvers {
namespace {

constexpr double work_per_fit = 2000.0;
constexpr double work_per_weight = 25.0;

std::vector<float> shown_weights(std::span<const double> weights) {
  std::vector<float> shown(weights.size());
  std::ranges::transform(weights, shown.begin(),
                         [](double weight) { return static_cast<float>(std::min(weight, 1.0)); });
  return shown;
}

/// Without its weights, which cost more.
WeightsEvent loss_event(const WeightRule& rule, bool weighted, int iteration) {
  constexpr int intervals = 64;
  WeightsEvent event{.loss = weighted ? rule.loss() : Loss::least_squares, .iteration = iteration};
  for (int sample = 0; sample <= intervals; ++sample) {
    const double squared = std::pow(loss_curve_reach * sample / intervals, 2);
    event.loss_curve.push_back(static_cast<float>(weighted ? rule.loss_at(squared) : squared));
  }
  return event;
}

void report_iteration(const Reweighted& state, WeightsEvent event, const RunControl& control) {
  Pose shown = state.pose;
  shown.rotation = nearest_rotation(shown.rotation);
  control.report(PoseEvent{.pose = shown});
  event.weights = shown_weights(state.weights);
  control.report(std::move(event));
}

}  // namespace

WeightedFit closed_form_fit(const Correspondences& pairs, const MotionModel& model) {
  return [&pairs, model](std::span<const double> weights) {
    return fit_weighted_pose(pairs, weights, model);
  };
}

Reweighted reweight(const Correspondences& pairs, const WeightedFit& fit, WeightRule& rule,
                    int most_iterations, const RunControl& control,
                    std::vector<double> first_weights) {
  const bool starts_weighted = !first_weights.empty();
  Reweighted state{.weights = std::move(first_weights)};
  state.weights.resize(pairs.size(), 1.0);
  std::vector<double> squared(pairs.size());
  std::vector<double> next;
  EventThrottle throttle(control, std::clamp<std::size_t>(100'000 / (pairs.size() + 1), 4, 48));
  while (true) {
    state.pose = fit(state.weights);
    ++state.iterations;
    for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
      squared[pair] = rescaled_squared_residual(pairs, pair, state.pose, 1.0);
    }
    WeightsEvent event;
    if (control.observed()) {
      event = loss_event(rule, starts_weighted || state.iterations > 1, state.iterations);
    }
    next = state.weights;
    const bool done = !rule.advance(squared, next) || state.iterations >= most_iterations ||
                      std::ranges::none_of(next, [](double weight) { return weight > 0.0; });
    control.spend(work_per_fit + work_per_weight * static_cast<double>(pairs.size()));
    state.interrupted = !done && control.should_stop();
    if (throttle.due() || (control.observed() && (done || state.interrupted))) {
      report_iteration(state, std::move(event), control);
    }
    if (done || state.interrupted) {
      return state;
    }
    std::swap(state.weights, next);
  }
}

Solution solution_from(const Reweighted& reweighted) {
  Solution solution{.pose = reweighted.pose,
                    .weights = shown_weights(reweighted.weights),
                    .figures = {{.name = "iterations",
                                 .help = "How many weighted fits the solver made.",
                                 .value = static_cast<double>(reweighted.iterations)}}};
  if (reweighted.interrupted) {
    solution.notes.emplace_back("The run ended before the weights had settled.");
  }
  return solution;
}

Parameter iterations_parameter(int by_default) {
  return {.name = "iterations",
          .title = "Most iterations",
          .help = "How many weighted fits the solver may make.",
          .kind = ParameterKind::integer,
          .default_text = std::to_string(by_default),
          .minimum = 1.0,
          .maximum = 1e6};
}

}  // namespace certalign::solvers
