#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/io/read_options.hpp"
#include "engine/run/settings/settings.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign::experiment {

// An experiment solves each of its problems under each combination of some settings. One such run
// is a trial.

/// A file, or what is in memory in its place, or neither.
template <typename Content>
struct Input {
  std::string path;
  io::ReadOptions options;
  std::shared_ptr<const Content> content;

  bool is_given() const { return content || !path.empty(); }
};

/// Two clouds, or correspondences, or both.
struct Problem {
  std::string name;
  Input<Cloud> source;
  Input<Cloud> target;
  Input<Correspondences> pairs;
  std::string truth_path;
  std::optional<Pose> truth;  ///< In the place of that file.

  bool has_truth() const { return truth || !truth_path.empty(); }
};

/// A setting that is varied: the solver, a common setting, a solver's parameter or an option of
/// the generator. A parameter that is written SOLVER.NAME applies to that solver alone.
struct Factor {
  std::string name;
  std::vector<std::string> values;

  bool operator==(const Factor&) const = default;
};

/// From "a,b,c", or from "0,0,1;0,1,0" for values that have commas of their own.
Factor factor_from(std::string_view name, std::string_view values);
/// The reverse.
std::string values_text(const Factor& factor);

/// The errors up to which a pose is right.
struct Limits {
  double degrees = 5.0;
  std::optional<double> distance;  ///< Empty: a tenth of the source's size.

  bool operator==(const Limits&) const = default;
};

/// From "DEG,DIST". Throws UsageError.
Limits limits_from(std::string_view text);

struct Experiment {
  std::string title;
  std::vector<Problem> problems;
  std::optional<synthetic::ProblemOptions> generator;  ///< In the place of those.
  std::size_t seeds = 20;                              ///< For the generator, from 1 up.
  Settings settings;                                   ///< Whatever is not varied.
  std::vector<Factor> factors;
  Limits right_within;
  std::string figure;  ///< The name of the paper's figure that it repeats, or empty.

  std::size_t problem_count() const { return generator ? seeds : problems.size(); }
  std::string problem_name(std::size_t problem) const;
  /// If not, trials are scored by the verdict's probability.
  bool has_truth() const;
  /// Its values give other problems, so none of them is the best.
  bool changes_problems(const Factor& factor) const;
};

/// Those of a name that the experiment varies already take its place.
void add_factors(Experiment& experiment, const std::vector<Factor>& factors);

Parameter seeds_parameter();

/// One value of each factor.
struct Combination {
  std::vector<std::string> values;  ///< Empty for a baseline that is not among the others.
  Settings settings;
  std::optional<synthetic::ProblemOptions> generator;
  std::size_t baseline = 0;  ///< The combination with the same problems, and nothing else varied.
};

struct Grid {
  std::vector<Combination> combinations;
  std::size_t listed = 0;  ///< Those that were asked for come first, and then any baselines.
  std::vector<std::string> notes;
};

/// Throws UsageError for an unknown name, a bad value, or too many trials.
Grid grid_of(const Experiment& experiment, bool with_baselines = true);

/// A sentence if the trials may take over ten minutes, by a rule of thumb.
std::optional<std::string> warning_about_length(const Experiment& experiment, const Grid& grid);

/// "40 s", "12 minutes", "3.5 hours".
std::string duration_text(double seconds);

}  // namespace certalign::experiment
