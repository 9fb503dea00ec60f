#include "engine/experiment/output/saved_results.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/base/errors.hpp"
#include "engine/flags/settings_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::experiment {
namespace {

namespace fs = std::filesystem;
using Saved = nlohmann::json;

template <typename Value>
Saved saved_optional(const std::optional<Value>& value) {
  return value ? Saved(*value) : Saved();
}

template <typename Value>
std::optional<Value> optional_in(const Saved& saved) {
  return saved.is_null() ? std::nullopt : std::optional(saved.get<Value>());
}

std::string relative_path(const std::string& path, const fs::path& folder) {
  return path.empty() ? path
                      : fs::absolute(path)
                            .lexically_normal()
                            .lexically_proximate(fs::absolute(folder).lexically_normal())
                            .string();
}

std::string path_in(const Saved& saved, const fs::path& folder) {
  const auto path = saved.get<std::string>();
  return path.empty() ? path : (folder / path).lexically_normal().string();
}

template <typename Content>
Saved saved_input(const Input<Content>& input, const fs::path& folder) {
  return {{"path", relative_path(input.path, folder)},
          {"columns", input.options.columns},
          {"scan", input.options.scan}};
}

template <typename Content>
Input<Content> input_in(const Saved& saved, const fs::path& folder) {
  return {
      path_in(saved.at("path"), folder),
      {saved.at("columns").get<std::vector<std::size_t>>(), saved.at("scan").get<std::size_t>()}};
}

Saved saved_experiment(const Experiment& experiment, const fs::path& folder) {
  Saved saved{{"title", experiment.title},
              {"figure", experiment.figure},
              {"problems", Saved::array()},
              {"generator", Saved()},
              {"seeds", experiment.seeds},
              {"settings", Saved::parse(flags::settings_json(experiment.settings))},
              {"factors", Saved::array()},
              {"degrees", experiment.right_within.degrees},
              {"distance", saved_optional(experiment.right_within.distance)}};
  for (const Problem& problem : experiment.problems) {
    saved["problems"].push_back(
        {{"name", problem.name},
         {"source", saved_input(problem.source, folder)},
         {"target", saved_input(problem.target, folder)},
         {"pairs", saved_input(problem.pairs, folder)},
         {"truth_path", relative_path(problem.truth_path, folder)},
         {"truth", problem.truth ? Saved(io::matrix_text(*problem.truth)) : Saved()}});
  }
  if (experiment.generator) {
    for (const Parameter& option : synthetic::problem_parameters()) {
      saved["generator"][option.name] =
          synthetic::problem_option_text(*experiment.generator, option.name);
    }
  }
  for (const Factor& factor : experiment.factors) {
    saved["factors"].push_back({{"name", factor.name}, {"values", factor.values}});
  }
  return saved;
}

Experiment experiment_in(const Saved& saved, const fs::path& folder) {
  Experiment experiment{.title = saved.at("title").get<std::string>(),
                        .seeds = saved.at("seeds").get<std::size_t>(),
                        .settings = flags::parse_settings(saved.at("settings").dump()),
                        .right_within = {saved.at("degrees").get<double>(),
                                         optional_in<double>(saved.at("distance"))},
                        .figure = saved.at("figure").get<std::string>()};
  for (const Saved& problem : saved.at("problems")) {
    const auto truth = optional_in<std::string>(problem.at("truth"));
    experiment.problems.push_back(
        {.name = problem.at("name").get<std::string>(),
         .source = input_in<Cloud>(problem.at("source"), folder),
         .target = input_in<Cloud>(problem.at("target"), folder),
         .pairs = input_in<Correspondences>(problem.at("pairs"), folder),
         .truth_path = path_in(problem.at("truth_path"), folder),
         .truth = truth ? std::optional(io::parse_matrix(*truth)) : std::nullopt});
  }
  if (!saved.at("generator").is_null()) {
    experiment.generator = synthetic::ProblemOptions();
    for (const auto& [name, text] : saved.at("generator").items()) {
      synthetic::set_problem_option(*experiment.generator, name, text.get<std::string>());
    }
  }
  for (const Saved& factor : saved.at("factors")) {
    experiment.factors.push_back({factor.at("name").get<std::string>(),
                                  factor.at("values").get<std::vector<std::string>>()});
  }
  return experiment;
}

/// A list, since there may be a million of them.
Saved saved_trial(const Trial& trial) {
  return {trial.combination,
          trial.problem,
          trial.error,
          trial.pairs,
          trial.inliers,
          name_of(trial.status),
          name_of(trial.verdict),
          saved_optional(trial.probability),
          saved_optional(trial.is_right),
          saved_optional(trial.rotation_degrees),
          saved_optional(trial.translation),
          saved_optional(trial.solver_rotation_degrees),
          saved_optional(trial.solver_translation),
          trial.seconds,
          trial.pipeline_seconds};
}

template <typename Value>
Value named_in(const Saved& saved, std::initializer_list<Value> values) {
  for (const Value value : values) {
    if (name_of(value) == saved.get<std::string>()) {
      return value;
    }
  }
  throw UsageError("a trial has an unknown status or verdict.");
}

Trial trial_in(const Saved& saved) {
  return {saved.at(0).get<std::size_t>(),
          saved.at(1).get<std::size_t>(),
          saved.at(2).get<std::string>(),
          saved.at(3).get<std::size_t>(),
          saved.at(4).get<std::size_t>(),
          named_in(saved.at(5), {Status::optimal, Status::stopped, Status::unproven}),
          named_in(saved.at(6), {Verdict::clear, Verdict::ambiguous, Verdict::none}),
          optional_in<double>(saved.at(7)),
          optional_in<bool>(saved.at(8)),
          optional_in<double>(saved.at(9)),
          optional_in<double>(saved.at(10)),
          optional_in<double>(saved.at(11)),
          optional_in<double>(saved.at(12)),
          saved.at(13).get<double>(),
          saved.at(14).get<double>()};
}

}  // namespace

std::string saved_results(const Results& results, const fs::path& folder) {
  Saved saved = saved_experiment(results.experiment, folder);
  saved["format"] = 1;
  saved["trials"] = Saved::array();
  std::ranges::transform(results.trials, std::back_inserter(saved["trials"]), saved_trial);
  return saved.dump(-1, ' ', false, Saved::error_handler_t::replace) + "\n";
}

Results parse_results(const std::string& text, const fs::path& folder) {
  try {
    const Saved saved = Saved::parse(text);
    if (saved.at("format") != 1) {
      throw UsageError("a newer Certalign saved it.");
    }
    Results results{experiment_in(saved, folder)};
    const std::size_t problems = results.experiment.problem_count();
    std::vector<bool> is_read(results.total());
    for (const Saved& entry : saved.at("trials")) {
      const Trial& trial = results.trials.emplace_back(trial_in(entry));
      if (trial.combination >= results.grid.combinations.size() || trial.problem >= problems ||
          is_read[trial.combination * problems + trial.problem]) {
        throw UsageError("a trial is listed twice, or is not of this experiment.");
      }
      is_read[trial.combination * problems + trial.problem] = true;
    }
    return results;
  } catch (const Saved::exception& error) {
    const std::string cause = error.what();
    throw UsageError(io::printable(cause.substr(cause.find("] ") + 2)) + ".");
  } catch (const FileError& error) {
    throw UsageError(io::as_clause(error.what()));
  }
}

bool is_same_experiment(const Experiment& one, const Experiment& other) {
  const auto design_of = [](const Experiment& experiment) {
    Saved saved = saved_experiment(experiment, "/");
    saved["settings"].erase("threads");
    for (Saved& problem : saved["problems"]) {
      problem["truth"] = problem["truth"].is_null();  // Reading rounds its last digits.
    }
    return saved;
  };
  return design_of(one) == design_of(other);
}

}  // namespace certalign::experiment
