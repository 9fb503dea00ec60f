#include "engine/flags/setting_flags.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/flags/settings_file.hpp"
#include "engine/io/text/cells.hpp"
#include "engine/io/text/words.hpp"
#include "engine/solvers/solver_table.hpp"

namespace certalign::flags {
namespace {

std::string shell_word(const std::string& word) {
  const auto is_safe = [](char letter) {
    return io::is_digit(letter) || (letter >= 'a' && letter <= 'z') ||
           (letter >= 'A' && letter <= 'Z') ||
           std::string_view("_-+=.,/:@").find(letter) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_safe)) {
    return word;
  }
  std::string quoted = "'";
  for (const char letter : word) {
    quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  }
  return quoted + "'";
}

}  // namespace

bool is_about_clouds(const Parameter& parameter) {
  constexpr std::array names{"voxel",   "descriptor",    "shot-radius", "refine",
                             "refiner", "refiner-reach", "overrule"};
  return std::ranges::count(names, parameter.name) > 0;
}

SettingFlag flag_of(const Parameter& parameter) {
  if (parameter.kind == ParameterKind::flag) {
    const bool on = parameter.flag_from(parameter.default_text);
    return {.name = (on ? "no-" : "") + parameter.name,
            .help = on ? "Skips the step that " + io::as_clause(parameter.help) : parameter.help};
  }
  SettingFlag flag{.name = parameter.name, .value_name = "NUMBER", .help = parameter.help};
  if (parameter.kind == ParameterKind::choice) {
    flag.value_name = "NAME";
    flag.choices = parameter.choices;
    flag.help += " One of " + parameter.range_text() + ".";
  } else if (parameter.kind == ParameterKind::direction) {
    flag.value_name = "X,Y,Z";
  } else if (parameter.kind == ParameterKind::range) {
    flag.value_name = "A,B";
  }
  flag.help += " (" + (parameter.unit.empty() ? "" : parameter.unit + "; ") + "default " +
               parameter.default_text + ")";
  return flag;
}

std::vector<SettingFlag> setting_flags() {
  std::vector<std::string> ids;
  for (const solvers::Solver& solver : solvers::solver_table()) {
    ids.push_back(solver.id);
  }
  std::vector<SettingFlag> flags{
      {.name = "settings",
       .value_name = "FILE",
       .help = "Reads settings from a JSON file. The other flags override them."},
      flag_of({.name = "solver",
               .help = "The method that finds the pose.",
               .kind = ParameterKind::choice,
               .default_text = Settings().solver,
               .choices = ids})};
  for (const Parameter& parameter : common_parameters()) {
    flags.push_back(flag_of(parameter));
    flags.back().needs_clouds = is_about_clouds(parameter);
  }
  flags.push_back({.name = "set",
                   .value_name = "NAME=VALUE",
                   .help = "One of the solver's own parameters. May be repeated."});
  return flags;
}

void apply_setting_flag(Settings& settings, std::string_view name, std::string_view value) {
  if (name == "settings") {
    settings = read_settings(value, settings);
  } else if (name == "solver") {
    // The parameters of a demo or a file belong to its own solver, unless they name theirs.
    std::erase_if(settings.solver_parameters.texts, [&](const auto& entry) {
      return value != settings.solver && entry.first.find('.') == std::string::npos;
    });
    settings.solver = solvers::solver_named(value).id;
  } else if (name == "set") {
    const std::size_t equals = value.find('=');
    if (equals == std::string_view::npos) {
      throw UsageError("--set takes NAME=VALUE, not " + io::excerpt(value) + ".");
    }
    settings.solver_parameters.texts[std::string(value.substr(0, equals))] =
        value.substr(equals + 1);
  } else if (name.starts_with("no-")) {
    set_setting(settings, name.substr(3), "off");
  } else {
    set_setting(settings, name, common_parameter(name).kind == ParameterKind::flag ? "on" : value);
  }
}

std::vector<std::string> setting_arguments(const Settings& settings, bool with_clouds) {
  const Settings defaults;
  std::vector<std::string> words;
  if (settings.solver != defaults.solver) {
    words = {"--solver", settings.solver};
  }
  for (const Parameter& parameter : common_parameters()) {
    const std::string text = setting_text(settings, parameter.name);
    if (text == parameter.default_text || (is_about_clouds(parameter) && !with_clouds)) {
      continue;
    }
    words.push_back("--" + flag_of(parameter).name);
    if (parameter.kind != ParameterKind::flag) {
      words.push_back(text);
    }
  }
  for (const auto& [name, text] : settings.solver_parameters.texts) {
    words.insert(words.end(), {"--set", name + "=" + text});
  }
  return words;
}

std::string columns_text(const io::ReadOptions& options) {
  std::string text;
  for (const std::size_t column : options.columns) {
    text += (text.empty() ? "" : ",") + std::to_string(column + 1);
  }
  return text;
}

io::ReadOptions parse_columns(std::string_view text) {
  io::ReadOptions options;
  io::Cells cells;
  io::split_cells(text, io::Separator::any, cells);
  for (const std::string_view cell : cells) {
    if (io::parse_count(cell).value_or(0) == 0) {
      throw UsageError("Columns are counted from 1, as in 2,3,4, not " + io::excerpt(text) + ".");
    }
    options.columns.push_back(*io::parse_count(cell) - 1);
  }
  return options;
}

std::string shell_command(std::span<const std::string> words) {
  std::string command;
  for (const std::string& word : words) {
    command += (command.empty() ? "" : " ") + shell_word(word);
  }
  return command;
}

}  // namespace certalign::flags
