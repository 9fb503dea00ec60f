#include "engine/experiment/output/tables.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "engine/base/text.hpp"
#include "engine/experiment/paper_figures.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/flags/settings_file.hpp"
#include "engine/io/text/cells.hpp"

namespace certalign::experiment {
namespace {

using Json = nlohmann::ordered_json;
using Words = std::vector<std::string>;

template <typename Value>
Json value_or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

Json value_or_null(const std::optional<Estimate>& estimate) {
  return estimate ? Json(estimate->value) : Json();
}

template <typename Content>
void add_input(Words& words, const Input<Content>& input, const std::string& prefix) {
  words.push_back(input.path.starts_with('-') ? "./" + input.path : input.path);
  if (!input.options.columns.empty()) {
    words.insert(words.end(), {prefix + "columns", flags::columns_text(input.options)});
  }
  if (input.options.scan > 0) {
    words.insert(words.end(), {prefix + "scan", std::to_string(input.options.scan)});
  }
}

std::string generating_command(const Combination& combination, std::size_t problem) {
  const synthetic::ProblemOptions options = generator_options(combination, problem);
  Words make{"certalign-cli", "generate", "-o", "trial-pairs.txt", "--truth", "trial-truth.txt"};
  for (const Parameter& parameter : synthetic::problem_parameters()) {
    const std::string text = synthetic::problem_option_text(options, parameter.name);
    if (text != parameter.default_text) {
      make.push_back("--" + flags::flag_of(parameter).name);
      make.insert(make.end(), parameter.kind == ParameterKind::flag ? 0 : 1, text);
    }
  }
  Words solve{"certalign-cli", "solve", "trial-pairs.txt", "--truth", "trial-truth.txt"};
  std::ranges::copy(flags::setting_arguments(settings_for(combination), false),
                    std::back_inserter(solve));
  return flags::shell_command(make) + " && " + flags::shell_command(solve);
}

Json settings_of(const Results& results, std::size_t combination) {
  Json settings = Json::object();
  const Words& values = results.grid.combinations[combination].values;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const Json number = Json::parse(values[at], nullptr, false);
    settings[results.experiment.factors[at].name] = number.is_number() ? number : Json(values[at]);
  }
  return settings;
}

/// The columns of a trial, after those of the factors.
Json measures_of(const Results& results, const Trial& trial) {
  const auto if_solved = [&](const Json& value) { return trial.error.empty() ? value : Json(); };
  return {{"problem", results.experiment.problem_name(trial.problem)},
          {"right", value_or_null(trial.is_right)},
          {"rotation_degrees", value_or_null(trial.rotation_degrees)},
          {"translation_error", value_or_null(trial.translation)},
          {"solver_rotation_degrees", value_or_null(trial.solver_rotation_degrees)},
          {"solver_translation_error", value_or_null(trial.solver_translation)},
          {"status", if_solved(name_of(trial.status))},
          {"verdict", if_solved(name_of(trial.verdict))},
          {"probability", value_or_null(trial.probability)},
          {"correspondences", if_solved(trial.pairs)},
          {"inliers", if_solved(trial.inliers)},
          {"seconds", if_solved(trial.seconds)},
          {"pipeline_seconds", if_solved(trial.pipeline_seconds)},
          {"error", trial.error.empty() ? Json() : Json(trial.error)},
          {"command", command_of(results, trial)}};
}

std::vector<const Trial*> listed_trials(const Results& results) {
  std::vector<const Trial*> trials;
  for (const Trial& trial : results.trials) {
    if (trial.combination < results.grid.listed) {
      trials.push_back(&trial);
    }
  }
  std::ranges::sort(
      trials, {}, [](const Trial* trial) { return std::pair(trial->combination, trial->problem); });
  return trials;
}

std::string cell_of(const Json& value) {
  if (value.is_boolean()) {
    return value.get<bool>() ? "1" : "0";
  }
  if (value.is_string()) {
    return value.get<std::string>();
  }
  return value.is_null() ? "" : value.dump();
}

Json json_of_summary(const Results& results, const Summary& summary) {
  const bool by_truth = results.experiment.has_truth();
  const std::optional<Estimate>& success = summary.success;
  return {{"settings", settings_of(results, summary.combination)},
          {"trials", summary.trials},
          {"right", by_truth ? Json(summary.right) : Json()},
          {"rotation_degrees", value_or_null(summary.rotation_degrees)},
          {"translation", value_or_null(summary.translation)},
          {"seconds", value_or_null(summary.seconds)},
          {"pipeline_seconds", value_or_null(summary.pipeline_seconds)},
          {"success", value_or_null(success)},
          {"success_interval", success ? Json{success->low, success->high} : Json()},
          {"proved", value_or_null(summary.proved)},
          {"clear", summary.clear},
          {"wrong_and_clear", by_truth ? Json(summary.wrong_and_clear) : Json()},
          {"failed", summary.failed}};
}

}  // namespace

std::string command_of(const Results& results, const Trial& trial) {
  const Combination& combination = results.grid.combinations[trial.combination];
  if (combination.generator) {
    return generating_command(combination, trial.problem);
  }
  const Problem& problem = results.experiment.problems[trial.problem];
  const auto is_unwritten = [](const auto& input) { return input.content && input.path.empty(); };
  if (is_unwritten(problem.source) || is_unwritten(problem.target) || is_unwritten(problem.pairs)) {
    return {};
  }
  const bool has_clouds = problem.source.is_given();
  Words words{"certalign-cli", has_clouds ? "register" : "solve"};
  if (has_clouds) {
    add_input(words, problem.source, "--source-");
    add_input(words, problem.target, "--target-");
  }
  if (problem.pairs.is_given()) {
    words.insert(words.end(), has_clouds ? 1 : 0, "--pairs");
    add_input(words, problem.pairs, "--");
  }
  std::ranges::copy(flags::setting_arguments(combination.settings, has_clouds),
                    std::back_inserter(words));
  if (!problem.truth_path.empty()) {
    words.insert(words.end(), {"--truth", problem.truth_path});
  }
  return flags::shell_command(words);
}

std::string trials_csv(const Results& results) {
  Words titles;
  for (const Factor& factor : results.experiment.factors) {
    titles.push_back(factor.name);
  }
  const Json columns = measures_of(results, {});
  for (const auto& [key, value] : columns.items()) {
    titles.push_back(key);
  }
  std::string text = io::csv_row(titles);
  for (const Trial* trial : listed_trials(results)) {
    Words cells = results.grid.combinations[trial->combination].values;
    std::ranges::transform(measures_of(results, *trial), std::back_inserter(cells), cell_of);
    text += io::csv_row(cells);
  }
  return text;
}

std::string experiment_json(const Results& results, const Ranking& ranking) {
  const Experiment& experiment = results.experiment;
  const PaperFigure* figure = figure_of(experiment);
  Json json{
      {"format", 1},
      {"title", experiment.title},
      {"problems", experiment.problem_count()},
      {"ranked_by", experiment.has_truth() ? "truth" : "probability"},
      {"right_within",
       {experiment.right_within.degrees, value_or_null(experiment.right_within.distance)}},
      {"stopped", !results.is_complete()},
      {"summary", Json::array()},
      {"best", ranking.best
                   ? Json::parse(flags::settings_json(adopted_settings(results, *ranking.best)))
                   : Json()},
      {"significant", ranking.is_significant},
      {"p_value", value_or_null(ranking.p_value)},
      {"finding", ranking.finding},
      {"published", figure != nullptr ? Json(figure->claim) : Json()},
      {"notes", ranking.notes},
      {"trials", Json::array()}};
  for (const Summary& summary : ranking.summaries) {
    json["summary"].push_back(json_of_summary(results, summary));
  }
  for (const Trial* trial : listed_trials(results)) {
    Json row{{"settings", settings_of(results, trial->combination)}};
    row.update(measures_of(results, *trial));
    json["trials"].push_back(std::move(row));
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::vector<ColumnTitle> summary_titles(const Experiment& experiment) {
  std::vector<ColumnTitle> titles;
  for (const Factor& factor : experiment.factors) {
    titles.push_back({factor.name, "A setting that was varied"});
  }
  if (experiment.has_truth()) {
    titles.insert(titles.end(),
                  {{"Right", "The poses within " + limits_text(experiment.right_within)},
                   {"Rotation", "The median rotation error"},
                   {"Translation", "The median translation error"}});
  } else {
    titles.insert(titles.end(), {{"Probability", "The mean of the verdict's probability"},
                                 {"Clear", "The trials whose verdict is clear"}});
  }
  titles.insert(titles.end(), {{"Proved", "The trials whose pose was proved optimal"},
                               {"Solver", "The median time of the solver, on one thread"},
                               {"Rest", "That of matching, verification and refinement"}});
  return titles;
}

std::vector<std::string> summary_cells(const Results& results, const Summary& summary) {
  const auto text = [](const std::optional<Estimate>& estimate, double factor, const char* unit) {
    return estimate ? rounded_text(factor * estimate->value) + unit : "–";
  };
  Words cells = results.grid.combinations[summary.combination].values;
  if (results.experiment.has_truth()) {
    cells.insert(cells.end(),
                 {count_text(summary.right) + " of " + count_text(summary.scored),
                  text(summary.rotation_degrees, 1.0, "°"), text(summary.translation, 1.0, "")});
  } else {
    cells.insert(cells.end(), {percent_text(summary.success->value),
                               count_text(summary.clear) + " of " + count_text(summary.trials)});
  }
  cells.insert(cells.end(), {percent_text(summary.proved->value), text(summary.seconds, 1e3, " ms"),
                             text(summary.pipeline_seconds, 1e3, " ms")});
  return cells;
}

std::string limits_text(const Limits& limits) {
  return exact_text(limits.degrees) + "° and " +
         (limits.distance ? exact_text(*limits.distance) : "a tenth of the source's size");
}

}  // namespace certalign::experiment
