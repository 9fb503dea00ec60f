#include "engine/experiment/experiment.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/io/text/words.hpp"
#include "engine/run/blocks.hpp"
#include "engine/solvers/solver_table.hpp"

namespace certalign::experiment {
namespace {

constexpr double most_trials = 1e6;

bool declares(std::span<const Parameter> parameters, std::string_view name) {
  return std::ranges::find(parameters, name, &Parameter::name) != parameters.end();
}

bool is_solver_parameter(std::string_view name) {
  return name != "solver" && !declares(common_parameters(), name) &&
         !declares(synthetic::problem_parameters(), name);
}

/// The parameter's plain name, if this solver has it.
std::optional<std::string> own_name(const std::string& solver, const std::string& name) {
  const std::string plain = name.starts_with(solver + ".") ? name.substr(solver.size() + 1) : name;
  return declares(solvers::solver_named(solver).parameters, plain) ? std::optional(plain)
                                                                   : std::nullopt;
}

std::vector<std::string> solvers_in(const Experiment& experiment) {
  const auto varied = std::ranges::find(experiment.factors, "solver", &Factor::name);
  return varied == experiment.factors.end() ? std::vector{experiment.settings.solver}
                                            : varied->values;
}

void check_solver_parameter(const Experiment& experiment, const std::string& name, Grid& grid) {
  std::vector<std::string> lacking = solvers_in(experiment);
  if (std::erase_if(lacking, [&](const std::string& id) { return own_name(id, name); }) == 0) {
    throw UsageError(io::excerpt(name) +
                     " is no setting, no option of the generator, and no "
                     "parameter of " +
                     listed(lacking, "or") + ".");
  }
  if (!lacking.empty() && name.find('.') == std::string::npos) {
    grid.notes.push_back("The parameter " + name + " does not apply to " + listed(lacking, "or") +
                         ".");
  }
}

void check_factor(const Experiment& experiment, const Factor& factor, Grid& grid) {
  const std::string name = io::excerpt(factor.name);
  if (std::ranges::count(experiment.factors, factor.name, &Factor::name) > 1) {
    throw UsageError(name + " is varied twice. Give all its values at once.");
  }
  if (factor.values.empty() || std::ranges::count(factor.values, "") > 0 ||
      std::set(factor.values.begin(), factor.values.end()).size() < factor.values.size()) {
    throw UsageError("The values of " + name + " must differ, and none may be empty.");
  }
  if (is_solver_parameter(factor.name)) {
    check_solver_parameter(experiment, factor.name, grid);
  } else if (declares(common_parameters(), factor.name)) {
    if (experiment.generator && flags::is_about_clouds(common_parameter(factor.name))) {
      throw UsageError(name + " applies to clouds, and the generator makes correspondences.");
    }
  } else if (factor.name != "solver" && !experiment.generator) {
    throw UsageError(name +
                     " is an option of the generator, and these problems are not generated.");
  }
}

/// With the values that are not empty.
Combination combination_of(const Experiment& experiment, const std::vector<std::string>& values) {
  Combination made{values, experiment.settings, experiment.generator};
  made.settings.threads = 0;
  ParameterValues parameters = std::exchange(made.settings.solver_parameters, {});
  for (std::size_t at = 0; at < values.size(); ++at) {
    const std::string& name = experiment.factors[at].name;
    if (values[at].empty()) {
      continue;
    }
    if (name == "solver") {
      made.settings.solver = solvers::solver_named(values[at]).id;
    } else if (declares(common_parameters(), name)) {
      set_setting(made.settings, name, values[at]);
    } else if (is_solver_parameter(name)) {
      parameters.texts[name] = values[at];
    } else {
      synthetic::set_problem_option(*made.generator, name, values[at]);
    }
  }
  for (const auto& [name, text] : parameters.texts) {
    if (const std::optional<std::string> plain = own_name(made.settings.solver, name)) {
      made.settings.solver_parameters.texts[*plain] = text;
    }
  }
  if (made.generator) {
    made.generator->motion = made.settings.motion;
    made.generator->axis = made.settings.axis;
  }
  return made;
}

/// The first factor changes the most slowly.
std::vector<std::vector<std::string>> product_of(const std::vector<Factor>& factors) {
  std::vector<std::vector<std::string>> rows(1);
  for (const Factor& factor : factors) {
    std::vector<std::vector<std::string>> longer;
    for (const std::vector<std::string>& row : rows) {
      for (const std::string& value : factor.values) {
        longer.emplace_back(row).push_back(value);
      }
    }
    rows = std::move(longer);
  }
  return rows;
}

void check_size(const Experiment& experiment) {
  auto trials = static_cast<double>(experiment.problem_count());
  if (trials == 0.0) {
    throw UsageError("The experiment has no problem to solve.");
  }
  for (const Factor& factor : experiment.factors) {
    trials *= static_cast<double>(factor.values.size());
  }
  if (trials > most_trials) {
    throw UsageError("That is " + rounded_text(trials) +
                     " trials, which would take too long. The limit is a million, so use fewer "
                     "values or problems.");
  }
}

/// Dense verification may replace the default solver's pose, and would then win for it.
bool compares_solvers(const Experiment& experiment) {
  const auto is_about_solvers = [](const Factor& factor) {
    return factor.name == "solver" || is_solver_parameter(factor.name);
  };
  return !experiment.generator && std::ranges::any_of(experiment.factors, is_about_solvers) &&
         std::ranges::count(experiment.factors, "overrule", &Factor::name) == 0;
}

void add_baselines(const Experiment& experiment, Grid& grid) {
  std::map<std::vector<std::string>, std::size_t> places;
  for (std::size_t at = 0; at < grid.listed; ++at) {
    std::vector<std::string> values = grid.combinations[at].values;
    for (std::size_t factor = 0; factor < values.size(); ++factor) {
      values[factor].resize(
          experiment.changes_problems(experiment.factors[factor]) ? values[factor].size() : 0);
    }
    const auto [place, is_new] = places.emplace(values, at);
    if (is_new) {
      Combination baseline = combination_of(experiment, values);
      const auto same = std::ranges::find_if(grid.combinations, [&](const Combination& other) {
        return other.settings == baseline.settings && other.generator == baseline.generator;
      });
      place->second = static_cast<std::size_t>(same - grid.combinations.begin());
      if (same == grid.combinations.end()) {
        baseline.values.clear();
        grid.combinations.push_back(std::move(baseline));
      }
    }
    grid.combinations[at].baseline = place->second;
  }
}

}  // namespace

Factor factor_from(std::string_view name, std::string_view values) {
  Factor factor{io::printable(io::trimmed(name))};
  const char separator = values.find(';') == std::string_view::npos ? ',' : ';';
  while (!values.empty()) {
    const std::size_t length = std::min(values.find(separator), values.size());
    factor.values.push_back(io::printable(io::trimmed(values.substr(0, length))));
    values.remove_prefix(std::min(length + 1, values.size()));
  }
  return factor;
}

std::string values_text(const Factor& factor) {
  const bool has_commas = std::ranges::any_of(
      factor.values, [](const std::string& value) { return value.find(',') != std::string::npos; });
  std::string text;
  for (const std::string& value : factor.values) {
    text += has_commas ? value + ";" : (text.empty() ? "" : ", ") + value;
  }
  return text;
}

Limits limits_from(std::string_view text) {
  const std::vector<std::string> parts = factor_from({}, text).values;
  const auto limit = [&](std::size_t at) { return parse_number(parts[at]).value_or(0.0); };
  if (parts.size() != 2 || limit(0) <= 0.0 || limit(1) <= 0.0) {
    throw UsageError("The limits of a right pose are degrees and a distance, as in 5,0.1, not " +
                     io::excerpt(text) + ".");
  }
  return {limit(0), limit(1)};
}

std::string Experiment::problem_name(std::size_t problem) const {
  return generator ? "seed " + std::to_string(problem + 1) : problems[problem].name;
}

bool Experiment::has_truth() const {
  return generator || std::ranges::any_of(problems, &Problem::has_truth);
}

bool Experiment::changes_problems(const Factor& factor) const {
  return generator && declares(synthetic::problem_parameters(), factor.name) &&
         !io::is_one_of(factor.name, {"threshold", "seed"});
}

void add_factors(Experiment& experiment, const std::vector<Factor>& factors) {
  const std::span own(experiment.factors);
  std::vector<Factor> further;
  for (const Factor& factor : factors) {
    const auto same = std::ranges::find(own, factor.name, &Factor::name);
    (same == own.end() ? further.emplace_back() : *same) = factor;
  }
  std::ranges::move(further, std::back_inserter(experiment.factors));
}

Parameter seeds_parameter() {
  return {.name = "seeds",
          .title = "Seeds",
          .help = "How many problems to generate for each combination.",
          .kind = ParameterKind::integer,
          .default_text = std::to_string(Experiment().seeds),
          .minimum = 1.0,
          .maximum = most_trials};
}

Grid grid_of(const Experiment& experiment, bool with_baselines) {
  Grid grid;
  for (const Factor& factor : experiment.factors) {
    check_factor(experiment, factor, grid);
  }
  for (const auto& [name, text] : experiment.settings.solver_parameters.texts) {
    check_solver_parameter(experiment, name, grid);
  }
  check_size(experiment);
  const bool keeps_own_poses = compares_solvers(experiment);
  std::set<std::string> refusals;
  for (const std::vector<std::string>& values : product_of(experiment.factors)) {
    Combination made = combination_of(experiment, values);
    Settings& settings = made.settings;
    if (const auto why =
            solvers::why_not(solvers::solver_named(settings.solver), settings.motion)) {
      refusals.insert(*why);
      continue;
    }
    settings.overrule &= !keeps_own_poses || settings.solver != Settings().solver;
    solvers::check_settings(settings);
    made.baseline = grid.combinations.size();
    grid.combinations.push_back(std::move(made));
  }
  if (grid.combinations.empty()) {
    throw UsageError(*refusals.begin());
  }
  for (const std::string& refusal : refusals) {
    grid.notes.push_back("Some combinations were left out. " + refusal);
  }
  grid.listed = grid.combinations.size();
  if (with_baselines) {
    add_baselines(experiment, grid);
  }
  return grid;
}

std::optional<std::string> warning_about_length(const Experiment& experiment, const Grid& grid) {
  // Seconds on one thread: to match two clouds, for each trial on them, and for each
  // correspondence.
  constexpr double to_match = 0.7;
  constexpr double on_clouds = 0.15;
  constexpr double for_each_pair = 4e-5;
  std::set<std::optional<double>> voxels;
  double seconds = 0.0;
  for (const Combination& one : grid.combinations) {
    seconds += one.generator
                   ? for_each_pair * static_cast<double>(one.generator->pairs)
                   : on_clouds + (voxels.insert(one.settings.voxel).second ? to_match : 0.0);
  }
  const auto workers =
      static_cast<double>(experiment.settings.threads > 0
                              ? std::min<std::size_t>(experiment.settings.threads, thread_count())
                              : thread_count());
  seconds *= static_cast<double>(experiment.problem_count()) / workers;
  if (seconds < 600.0) {
    return std::nullopt;
  }
  return "These " + counted(grid.listed * experiment.problem_count(), "trial") +
         " will take long: roughly " + duration_text(seconds) + ", and more if proofs are hard.";
}

std::string duration_text(double seconds) {
  if (seconds < 120.0) {
    return exact_text(std::ceil(seconds)) + " s";
  }
  return seconds < 7200.0 ? exact_text(std::round(seconds / 60.0)) + " minutes"
                          : exact_text(std::round(seconds / 360.0) / 10.0) + " hours";
}

}  // namespace certalign::experiment
