#include "tests/benchmarks/trials.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <limits>

#include "engine/base/text.hpp"
#include "engine/experiment/runner.hpp"
#include "engine/geometry/cloud.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/support/figures.hpp"

namespace certalign::bench {
namespace {

Trials trials_of(experiment::Experiment design) {
  static constexpr double refused = std::numeric_limits<double>::infinity();
  design.settings.threads = 1;
  Trials trials;
  run_in_order(design, {}, [&trials](const experiment::Outcome& outcome) {
    trials.all.push_back({.solution = outcome.report ? outcome.report->solution : Solution(),
                          .rotation_degrees = outcome.trial.rotation_degrees.value_or(refused),
                          .translation = outcome.trial.translation.value_or(refused),
                          .seconds = outcome.trial.seconds,
                          .right = outcome.trial.is_right == true});
  });
  return trials;
}

}  // namespace

double cpu_seconds_of(const std::function<void()>& work) {
  const std::clock_t start = std::clock();
  work();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

bool is_right(const synthetic::Problem& problem, const Pose& pose) {
  const Vector3 centre = centroid(problem.pairs.source);
  return angle_between(pose.rotation, problem.truth.rotation) < to_radians(5.0) &&
         std::abs(pose.scale / problem.truth.scale - 1.0) < 0.05 &&
         (pose(centre) - problem.truth(centre)).norm() < 2.0 * problem.threshold;
}

double Trial::figure(std::string_view name) const { return test::figure_of(solution, name); }

Trial run_trial(const synthetic::Problem& problem, const std::string& solver,
                const ParameterValues& parameters) {
  const experiment::Problem given{
      .pairs = {.content = std::make_shared<const Correspondences>(problem.pairs)},
      .truth = problem.truth};
  return trials_of({.problems = {given},
                    .settings = {.solver = solver,
                                 .motion = problem.model.motion,
                                 .axis = problem.model.axis,
                                 .threshold = problem.threshold,
                                 .solver_parameters = parameters}})
      .all.front();
}

std::string Trials::count_of(const std::function<bool(const Trial&)>& holds) const {
  return count_text(std::ranges::count_if(all, holds)) + " of " + count_text(all.size());
}

double Trials::median_of(const std::function<double(const Trial&)>& measure) const {
  std::vector<double> values(all.size());
  std::ranges::transform(all, values.begin(), measure);
  std::erase_if(values, [](double value) { return std::isnan(value); });
  return median(values);
}

std::vector<std::string> experiment_columns() {
  return {"Experiment" + std::string(42, ' '), "Right   ", "Median error", "Median time",
          "Published"};
}

std::vector<std::string> Trials::row(const std::string& experiment,
                                     const std::string& published) const {
  return {experiment, right(), rounded_text(median_of(&Trial::rotation_degrees), 2) + " deg",
          milliseconds_text(median_of(&Trial::seconds)), published};
}

Trials run_trials(const synthetic::ProblemOptions& options, std::size_t seeds,
                  const std::string& solver, const ParameterValues& parameters) {
  return trials_of({.generator = options,
                    .seeds = seeds,
                    .settings = {.solver = solver,
                                 .motion = options.motion,
                                 .axis = options.axis,
                                 .solver_parameters = parameters}});
}

synthetic::ProblemOptions preset_with(std::string_view name, std::size_t pairs, double outliers) {
  synthetic::ProblemOptions options = synthetic::problem_preset(name).options;
  options.pairs = pairs;
  options.outliers = outliers;
  return options;
}

}  // namespace certalign::bench
