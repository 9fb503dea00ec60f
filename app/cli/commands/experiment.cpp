#include <algorithm>
#include <cstdio>

#include "app/cli/delivery.hpp"
#include "app/cli/flags.hpp"
#include "app/cli/layout.hpp"
#include "app/cli/progress_line.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/experiment/data_set.hpp"
#include "engine/experiment/output/chart_picture.hpp"
#include "engine/experiment/output/saved_results.hpp"
#include "engine/experiment/output/tables.hpp"
#include "engine/flags/settings_file.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::cli {
namespace {

using experiment::Experiment;
using experiment::Results;

Experiment experiment_from(const Invocation& invocation) {
  Experiment made = experiment::experiment_on(*invocation.value("DATA"));
  made.settings = unchecked_settings_from(invocation, made.settings);
  std::vector<experiment::Factor> factors;
  for (const std::string& text :
       invocation.has("vary") ? invocation.values.at("vary") : std::vector<std::string>()) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) {
      throw UsageError("--vary takes NAME=V1,V2,..., not " + io::excerpt(text) + ".");
    }
    factors.push_back(experiment::factor_from(text.substr(0, equals), text.substr(equals + 1)));
  }
  experiment::add_factors(made, factors);
  if (const std::optional<std::string> seeds = invocation.value("seeds")) {
    if (!made.generator) {
      throw UsageError("--seeds needs a preset. To repeat runs on scans, use --vary seed=1,2,3.");
    }
    made.seeds = static_cast<std::size_t>(experiment::seeds_parameter().number_from(*seeds));
  }
  if (const std::optional<std::string> limits = invocation.value("right-within")) {
    made.right_within = experiment::limits_from(*limits);
  }
  return made;
}

void check_experiment_outputs(const Invocation& invocation, const Experiment& made) {
  const std::initializer_list<std::string_view> outputs{"output", "plot", "save-settings",
                                                        "resume"};
  check_outputs(invocation, outputs, {"DATA", "settings"});
  std::vector<std::filesystem::path> inputs;
  for (const experiment::Problem& one : made.problems) {
    inputs.insert(inputs.end(), {one.source.path, one.target.path, one.pairs.path, one.truth_path});
  }
  for (const std::string_view output : outputs) {
    const std::optional<std::string> path = invocation.value(output);
    if (path && !invocation.has("force") && io::would_overwrite(*path, inputs)) {
      throw UsageError(io::printable(*path) +
                       " is one of the data set's files. Choose another name.");
    }
  }
  if (io::extension_of(invocation.value("plot").value_or("a.svg")) != "svg") {
    throw UsageError("--plot writes SVG, so the file's name should end in .svg.");
  }
}

std::filesystem::path folder_of(const std::string& path) {
  return std::filesystem::absolute(path).parent_path();
}

void take_earlier_trials(const std::string& path, Results& results) {
  std::error_code unknown;
  if (!std::filesystem::exists(path, unknown)) {
    return;
  }
  const std::string text =
      io::reading(path, {}, [](io::InputFile& file) { return file.take_block(file.size()); });
  try {
    Results earlier = experiment::parse_results(text, folder_of(path));
    if (!experiment::is_same_experiment(earlier.experiment, results.experiment)) {
      throw UsageError("it holds another experiment. Repeat that command, or name a new file.");
    }
    results.trials = std::move(earlier.trials);
  } catch (const UsageError& error) {
    throw FileError("Cannot resume from " + io::printable(path) + ": " + error.what());
  }
}

std::string ranking_text(const Results& results, const experiment::Ranking& ranking) {
  std::vector<std::vector<std::string>> rows(1);
  for (const experiment::ColumnTitle& column : experiment::summary_titles(results.experiment)) {
    rows[0].push_back(io::lower_case(column.title));
  }
  for (const experiment::Summary& summary : ranking.summaries) {
    rows.push_back(experiment::summary_cells(results, summary));
  }
  std::string text = tabulated(rows) + "\n";
  if (results.experiment.has_truth()) {
    text += labelled("Right", "Within " + experiment::limits_text(results.experiment.right_within) +
                                  ". The errors and times are medians.");
  }
  if (const experiment::PaperFigure* figure = experiment::figure_of(results.experiment)) {
    text += labelled("Published", figure->claim);
  }
  text += ranking.finding.empty() ? "" : labelled("Finding", ranking.finding);
  for (const std::string& note : ranking.notes) {
    text += labelled("Note", note);
  }
  if (!results.is_complete()) {
    text += labelled("Stopped", "After " +
                                    percent_text(static_cast<double>(results.trials.size()) /
                                                 static_cast<double>(results.total())) +
                                    " of the trials. With --resume FILE, a stopped run can go on.");
  }
  return text;
}

void deliver_experiment(const Invocation& invocation, const Results& results) {
  const experiment::Ranking ranking = experiment::ranking_of(results);
  Delivery delivery;
  const auto write = [&](const char* flag, const auto& contents) {
    delivery.attempt(invocation.has(flag),
                     [&] { io::write_file(*invocation.value(flag), contents()); });
  };
  write("resume", [&] { return saved_results(results, folder_of(*invocation.value("resume"))); });
  write("output", [&] { return trials_csv(results); });
  delivery.attempt(true, [&] {
    print(invocation.has("json") ? experiment_json(results, ranking)
                                 : ranking_text(results, ranking));
  });
  if (ranking.best) {
    write("plot", [&] {
      const experiment::ChartChoice choice = chart_choices(results.experiment).front();
      return draw_chart(chart_of(results, ranking, choice, *ranking.best)).svg;
    });
    write("save-settings",
          [&] { return flags::settings_json(adopted_settings(results, *ranking.best)); });
  }
  delivery.throw_first_failure();
  if (!ranking.best) {
    throw NoPoseError(results.trials.empty() ? "Stopped before any trial had ended."
                                             : "No trial gave a pose. " + results.trials[0].error);
  }
}

void run_experiment(const Invocation& invocation) {
  Results results{experiment_from(invocation)};
  check_experiment_outputs(invocation, results.experiment);
  const std::optional<std::string> state = invocation.value("resume");
  if (state) {
    take_earlier_trials(*state, results);
  }
  if (const auto warning = warning_about_length(results.experiment, results.grid)) {
    std::fprintf(stderr, "certalign-cli: %s Ctrl-C ends it, with the results so far.\n",
                 warning->c_str());
  }
  ProgressLine progress;
  Stopwatch since_saving;
  const auto save_now_and_then = [&] {
    if (state && since_saving.seconds() > 20.0) {
      io::write_file(*state, saved_results(results, folder_of(*state)));
      since_saving = {};
    }
  };
  run_trials(
      results,
      RunControl([&progress](const Event& event) { progress.apply(event); }, invocation.stop),
      save_now_and_then);
  progress.clear();
  deliver_experiment(invocation, results);
}

}  // namespace

Command experiment_command() {
  const std::vector<std::string> names = experiment::built_in_names();
  return {
      .name = "experiment",
      .summary = "Tries combinations of settings on many problems, and ranks them.",
      .arguments = joined(
          {{{.name = "DATA",
             .help =
                 "A CSV or TSV table with the columns source, target and perhaps truth; a folder "
                 "with gt.log; or a preset or a paper's figure: " +
                 listed(names, "or") + ".",
             .required = true},
            {.name = "vary",
             .value_name = "NAME=V1,V2,...",
             .help = "The solver, a setting, a solver's parameter or an option of generate, with "
                     "the values to try. May be repeated."},
            argument_of(flags::flag_of(experiment::seeds_parameter())),
            {.name = "right-within",
             .value_name = "DEG,DIST",
             .help = "The errors up to which a pose is right. (default 5 degrees and a tenth of "
                     "the source's size; for gt.log, 15,0.3)"},
            {.name = "output",
             .value_name = "FILE",
             .help = "Writes a row for each trial, as CSV.",
             .letter = 'o'},
            {.name = "plot", .value_name = "FILE", .help = "Writes the main plot, as SVG."},
            {.name = "save-settings",
             .value_name = "FILE",
             .help = "Writes the best settings, for --settings."},
            {.name = "resume",
             .value_name = "FILE",
             .help = "Keeps the trials in this file, and skips those that it has already."},
            json_flag(),
            force_flag()},
           solver_flags(true)}),
      .run = run_experiment};
}

}  // namespace certalign::cli
