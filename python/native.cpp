// What the Python module calls through ctypes. Plain C types tie it to no version of Python or
// NumPy.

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
#include "engine/include/certalign/certalign.hpp"
#include "engine/include/certalign/compare.hpp"
#include "engine/include/certalign/survey.hpp"
#include "engine/io/clouds/cloud_file.hpp"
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

void carry_out(Call& call, std::string_view function) {
  if (function == "read_points") {
    call.clouds = {io::read_cloud(call.paths.at(0), RunControl({}, call.stop.get_token())).points};
  } else if (function == "align") {
    call.text = align(call.clouds.at(0), call.clouds.at(1), options_of(call)).json;
  } else if (function == "align_pairs") {
    call.text = align_bounded_pairs(call.clouds.at(0), call.clouds.at(1), call.noise_bounds,
                                    options_of(call))
                    .json;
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

int certalign_run(Call* call, const char* function) {
  return outcome_of(*call, [=] { carry_out(*call, function); });
}

const char* certalign_text(const Call* call) { return call->text.c_str(); }

std::size_t certalign_point_count(const Call* call) { return call->clouds.front().size(); }

const void* certalign_points(const Call* call) { return call->clouds.front().data(); }

}  // extern "C"

}  // namespace certalign::python
