#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/run/settings/parameter.hpp"
#include "engine/run/solution.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign::bench {

/// The processor time of all threads, which a loaded machine disturbs far less than the clock.
double cpu_seconds_of(const std::function<void()>& work);

/// Within 5 degrees and 5% of scale, and two thresholds at the centroid.
bool is_right(const synthetic::Problem& problem, const Pose& pose);

/// One trial of the experiment runner, on one thread. A refusal has infinite errors.
struct Trial {
  Solution solution;
  double rotation_degrees = 0.0;
  double translation = 0.0;
  double seconds = 0.0;  ///< Of the solver alone.
  bool right = false;

  /// NaN if the solution lacks it.
  double figure(std::string_view name) const;
};

Trial run_trial(const synthetic::Problem& problem, const std::string& solver,
                const ParameterValues& parameters = {});

struct Trials {
  std::vector<Trial> all;

  /// "39 of 40".
  std::string count_of(const std::function<bool(const Trial&)>& holds) const;
  double median_of(const std::function<double(const Trial&)>& measure) const;
  std::string right() const { return count_of(&Trial::right); }

  /// A row under `experiment_columns`.
  std::vector<std::string> row(const std::string& experiment, const std::string& published) const;
};

std::vector<std::string> experiment_columns();

/// Over the seeds from 1 up.
Trials run_trials(const synthetic::ProblemOptions& options, std::size_t seeds,
                  const std::string& solver, const ParameterValues& parameters = {});

/// A preset with another size and share of outliers.
synthetic::ProblemOptions preset_with(std::string_view name, std::size_t pairs, double outliers);

}  // namespace certalign::bench
