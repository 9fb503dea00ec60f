#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/experiment/experiment.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::experiment {

/// What is kept of one run. It holds no points, so many trials take little memory.
struct Trial {
  std::size_t combination = 0;
  std::size_t problem = 0;
  std::string error;  ///< Why there is no pose. Otherwise empty.
  std::size_t pairs = 0;
  std::size_t inliers = 0;
  Status status = Status::unproven;
  Verdict verdict = Verdict::none;
  std::optional<double> probability;
  std::optional<bool> is_right;  ///< Empty without a true pose, as are the next four.
  std::optional<double> rotation_degrees;
  std::optional<double> translation;
  std::optional<double> solver_rotation_degrees;  ///< Before ICP, as is the next.
  std::optional<double> solver_translation;
  double seconds = 0.0;           ///< Of the solver alone.
  double pipeline_seconds = 0.0;  ///< Of all else but reading, whether or not it was reused.
};

/// An experiment, as far as it has been run.
struct Results {
  Experiment experiment;
  Grid grid = grid_of(experiment);
  std::vector<Trial> trials;  ///< The baselines' too, in no order.

  std::size_t total() const { return grid.combinations.size() * experiment.problem_count(); }
  bool is_complete() const { return trials.size() == total(); }
};

/// Runs the trials that are missing, side by side and each on one thread. `control` gets the
/// progress, with the time left as its stage. `on_trial` is called after each, on this thread.
/// Stop returns with the trials that have ended, and a further call goes on from there.
void run_trials(Results& results, const RunControl& control = {},
                const std::function<void()>& on_trial = {});

/// A trial in full.
struct Outcome {
  Trial trial;
  std::optional<Report> report;
  std::exception_ptr failure;  ///< Why there is none.
};

/// For a few trials whose reports are wanted. They run in order and on all the threads, with no
/// baselines. Stop returns. Throws as `grid_of` does.
void run_in_order(const Experiment& experiment, const RunControl& control,
                  const std::function<void(Outcome)>& on_trial);

/// The generated problem of a trial.
synthetic::ProblemOptions generator_options(const Combination& combination, std::size_t problem);

/// The settings with the generator's threshold, unless they have their own.
Settings settings_for(const Combination& combination);

}  // namespace certalign::experiment
