// What the Python module calls through ctypes. Plain C types tie it to no version of Python or
// NumPy.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <filesystem>
#include <map>
#include <new>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/experiment/data_set.hpp"
#include "engine/experiment/output/tables.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/flags/settings_file.hpp"
#include "engine/include/certalign/certalign.hpp"
#include "engine/include/certalign/compare.hpp"
#include "engine/include/certalign/survey.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/version.hpp"
#include "engine/pipeline/inquiry.hpp"
#include "engine/run/settings/settings.hpp"

namespace certalign::python {

/// Python fills it, runs it on one thread, and may stop it from another.
struct Call {
  std::vector<Points> clouds;
  std::vector<double> noise_bounds;  ///< Or for `compare`, the matrix by rows.
  std::vector<std::filesystem::path> paths;
  std::map<std::string, std::string> options;
  std::vector<experiment::Factor> factors;
  std::stop_source stop;
  std::string text;  ///< The report, or what went wrong.
};

namespace {

/// In the order of `_ERRORS` in _native.py.
enum Outcome : std::uint8_t { success, bad_value, bad_file, no_memory, failure };

Options options_of(const Call& call) {
  Options options{.parameters = call.options, .stop = call.stop.get_token()};
  if (const auto solver = options.parameters.extract("solver")) {
    options.solver = solver.mapped();
  }
  return options;
}

SurveyOptions survey_options_of(const Call& call) {
  Settings settings;
  std::optional<std::size_t> reference;
  for (const auto& [name, text] : call.options) {
    if (name == "reference") {
      reference = std::stoull(text);
    } else {
      set_setting(settings, name, text);
    }
  }
  return {.motion = std::string(name_of(settings.motion)),
          .axis = settings.axis,
          .voxel = settings.voxel,
          .time_limit = settings.time_limit,
          .reference = reference,
          .threads = settings.threads,
          .stop = call.stop.get_token()};
}

/// Leaves each point's distance and level of detection in the place of the first cloud.
void compare_clouds(Call& call) {
  CompareOptions options{.transform = Transform(call.noise_bounds.data()).transpose(),
                         .stop = call.stop.get_token()};
  Settings settings;
  for (const auto& [name, text] : call.options) {
    if (name == "within") {
      const auto [low, high] = pipeline::tolerance_from(text, name);
      options.tolerance = {low, high};
    } else if (name == "up") {
      options.up = pipeline::direction_from(text, name);
    } else if (name == "max-distance") {
      options.max_distance = parse_number(text).value_or(0.0);
    } else if (name == "volume") {
      options.volume = text == "on";
    } else {
      set_setting(settings, name, text);
    }
  }
  options.voxel = settings.voxel;
  options.threads = settings.threads;
  const Comparison made = compare(call.clouds.at(0), call.clouds.at(1), options);
  for (std::size_t at = 0; at < made.distances.size(); ++at) {
    call.clouds[0][at] = {made.distances[at], made.levels_of_detection[at], 0.0};
  }
  call.text = made.json;
}

/// The options as one set of settings, over those of the path or the JSON that they name.
Settings settings_in(std::map<std::string, std::string> options, Settings settings) {
  if (const auto path = options.extract("settings")) {
    settings = flags::read_settings(path.mapped(), settings);
  }
  if (const auto json = options.extract("settings-json")) {
    settings = flags::parse_settings(json.mapped(), settings);
  }
  if (const auto solver = options.extract("solver")) {
    flags::apply_setting_flag(settings, "solver", solver.mapped());
  }
  for (const auto& [name, text] : options) {
    if (std::ranges::count(common_parameters(), name, &Parameter::name) > 0) {
      set_setting(settings, name, text);
    } else {
      settings.solver_parameters.texts[name] = text;
    }
  }
  return settings;
}

/// Leaves four rows for each correspondence: its ends, its direction, and its kind and truth.
void generate(Call& call) {
  const auto preset = call.options.extract("preset");
  synthetic::ProblemOptions options =
      preset ? synthetic::problem_preset(preset.mapped()).options : synthetic::ProblemOptions();
  for (const auto& [name, text] : call.options) {
    synthetic::set_problem_option(options, name, text);
  }
  const synthetic::Problem problem = synthetic::generate_problem(options);
  const Correspondences& pairs = problem.pairs;
  Points& rows = call.clouds.emplace_back();
  for (PairIndex pair = 0; pair < pairs.size(); ++pair) {
    const bool is_inlier = std::ranges::binary_search(problem.inliers, pair);
    rows.insert(rows.end(),
                {pairs.source[pair], pairs.target[pair],
                 pairs.directions.empty() ? Vector3::Zero() : pairs.directions[pair],
                 Vector3(static_cast<int>(pairs.primitive(pair)), is_inlier ? 1 : 0, 0)});
  }
  call.text = std::string(name_of(problem.model.motion)) + " " + exact_text(problem.threshold) +
              " " + io::matrix_text(problem.truth);
}

void run_experiment(Call& call) {
  experiment::Experiment made = experiment::experiment_on(call.paths.at(0));
  experiment::add_factors(made, call.factors);
  if (const auto seeds = call.options.extract("seeds")) {
    made.seeds =
        static_cast<std::size_t>(experiment::seeds_parameter().number_from(seeds.mapped()));
  }
  if (const auto limits = call.options.extract("right-within")) {
    made.right_within = experiment::limits_from(limits.mapped());
  }
  made.settings = settings_in(call.options, made.settings);
  experiment::Results results{made};
  run_trials(results, RunControl({}, call.stop.get_token()));
  call.text = experiment_json(results, ranking_of(results));
}

void carry_out(Call& call, std::string_view function) {
  if (function == "read_points") {
    call.clouds = {io::read_cloud(call.paths.at(0), RunControl({}, call.stop.get_token())).points};
  } else if (function == "align") {
    call.text = align(call.clouds.at(0), call.clouds.at(1), options_of(call)).json;
  } else if (function == "align_pairs") {
    call.text = align_bounded_pairs(call.clouds.at(0), call.clouds.at(1), call.noise_bounds,
                                    options_of(call))
                    .json;
  } else if (function == "settings") {
    call.text = flags::settings_json(settings_in(call.options, {}));
  } else if (function == "generate") {
    generate(call);
  } else if (function == "experiment") {
    run_experiment(call);
  } else if (function == "compare") {
    compare_clouds(call);
  } else if (function == "survey") {
    const SurveyOptions options = survey_options_of(call);
    call.text =
        (call.paths.empty() ? survey(call.clouds, options) : survey(call.paths, options)).json;
  } else {
    call.text = io::version();
  }
}

/// No exception may reach Python's frames.
template <typename Work>
int outcome_of(Call& call, Work work) noexcept {
  const auto fail = [&call](Outcome outcome, const std::exception& error) {
    call.text = error.what();
    return outcome;
  };
  try {
    work();
    return success;
  } catch (const UsageError& error) {
    return fail(bad_value, error);
  } catch (const std::invalid_argument& error) {
    return fail(bad_value, error);
  } catch (const FileError& error) {
    return fail(bad_file, error);
  } catch (const std::bad_alloc&) {
    return no_memory;
  } catch (const std::exception& error) {
    return fail(failure, error);
  }
}

}  // namespace

extern "C" {

Call* certalign_begin() { return new (std::nothrow) Call; }

void certalign_end(Call* call) { delete call; }

void certalign_stop(Call* call) { call->stop.request_stop(); }

int certalign_add_points(Call* call, const double* coordinates, std::size_t count) {
  return outcome_of(*call, [=] {
    Points& points = call->clouds.emplace_back();
    points.reserve(count);
    for (std::size_t point = 0; point < count; ++point) {
      points.emplace_back(coordinates + 3 * point);
    }
  });
}

int certalign_add_bounds(Call* call, const double* bounds, std::size_t count) {
  return outcome_of(*call, [=] { call->noise_bounds.assign(bounds, bounds + count); });
}

int certalign_add_path(Call* call, const char* path) {
  return outcome_of(*call, [=] { call->paths.emplace_back(path); });
}

int certalign_add_option(Call* call, const char* name, const char* text) {
  return outcome_of(*call, [=] { call->options[name] = text; });
}

int certalign_add_factor(Call* call, const char* name, const char* values) {
  return outcome_of(*call, [=] { call->factors.push_back(experiment::factor_from(name, values)); });
}

int certalign_run(Call* call, const char* function) {
  return outcome_of(*call, [=] { carry_out(*call, function); });
}

const char* certalign_text(const Call* call) { return call->text.c_str(); }

std::size_t certalign_point_count(const Call* call) { return call->clouds.front().size(); }

const void* certalign_points(const Call* call) { return call->clouds.front().data(); }

}  // extern "C"

}  // namespace certalign::python
