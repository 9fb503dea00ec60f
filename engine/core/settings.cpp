#include "engine/core/settings.hpp"

#include <algorithm>
#include <variant>
#include <vector>

#include "engine/core/errors.hpp"
#include "engine/core/text.hpp"

namespace certalign {
namespace {

using Field =
    std::variant<Motion Settings::*, Vector3 Settings::*, std::optional<double> Settings::*,
                 double Settings::*, int Settings::*, std::uint64_t Settings::*, bool Settings::*>;

template <typename Value>
std::string text_of(const Value& value) {
  if constexpr (std::is_same_v<Value, Motion>) {
    return std::string(name_of(value));
  } else if constexpr (std::is_same_v<Value, Vector3>) {
    return exact_text(value.x()) + "," + exact_text(value.y()) + "," + exact_text(value.z());
  } else if constexpr (std::is_same_v<Value, std::optional<double>>) {
    return value ? exact_text(*value) : std::string(automatic_text);
  } else if constexpr (std::is_same_v<Value, bool>) {
    return value ? "on" : "off";
  } else {
    return exact_text(static_cast<double>(value));
  }
}

template <typename Value>
void assign_text(Value& value, const Parameter& parameter, std::string_view text) {
  if constexpr (std::is_same_v<Value, Motion>) {
    value = motion_named(text);
  } else if constexpr (std::is_same_v<Value, Vector3>) {
    value = parameter.direction_from(text);
  } else if constexpr (std::is_same_v<Value, std::optional<double>>) {
    value = text == automatic_text ? Value() : parameter.number_from(text);
  } else if constexpr (std::is_same_v<Value, bool>) {
    value = parameter.flag_from(text);
  } else {
    value = static_cast<Value>(parameter.number_from(text));
  }
}

std::string field_text(const Settings& settings, const Field& field) {
  return std::visit([&](auto member) { return text_of(settings.*member); }, field);
}

struct SettingsTable {
  std::vector<Parameter> parameters;
  std::vector<Field> fields;

  void declare(Field field, Parameter parameter) {
    parameter.default_text = field_text(Settings(), field);
    parameters.push_back(std::move(parameter));
    fields.push_back(field);
  }

  std::size_t row_of(std::string_view name) const {
    const auto found = std::ranges::find(parameters, name, &Parameter::name);
    if (found == parameters.end()) {
      throw UsageError("There is no setting called '" + std::string(name) + "'.");
    }
    return static_cast<std::size_t>(found - parameters.begin());
  }
};

SettingsTable declare_settings() {
  std::vector<std::string> motions(all_motions.size());
  std::ranges::transform(all_motions, motions.begin(), text_of<Motion>);

  SettingsTable table;
  table.declare(&Settings::motion, {.name = "motion",
                                    .title = "Motion",
                                    .help = "The kind of pose to look for.",
                                    .kind = ParameterKind::choice,
                                    .choices = motions});
  table.declare(&Settings::axis, {.name = "axis",
                                  .title = "Axis",
                                  .help = "The direction that the motion 'axis' turns about.",
                                  .kind = ParameterKind::direction});
  table.declare(&Settings::voxel,
                {.name = "voxel",
                 .title = "Voxel",
                 .help = "The spacing to which the clouds are thinned for matching.",
                 .unit = "file units",
                 .minimum = 0.0,
                 .excludes_minimum = true});
  table.declare(&Settings::threshold, {.name = "threshold",
                                       .title = "Threshold",
                                       .help = "The largest residual of an inlier.",
                                       .unit = "file units",
                                       .minimum = 0.0,
                                       .excludes_minimum = true});
  table.declare(&Settings::tolerance, {.name = "tolerance",
                                       .title = "Tolerance",
                                       .help = "The gap at which a search counts as proved.",
                                       .unit = "pairs",
                                       .minimum = 1e-6,
                                       .maximum = 1000.0});
  table.declare(&Settings::time_limit,
                {.name = "time-limit",
                 .title = "Time limit",
                 .help = "How long the solver may run before it returns its best pose.",
                 .unit = "s",
                 .minimum = 0.0,
                 .maximum = 1e7,
                 .excludes_minimum = true});
  table.declare(&Settings::threads, {.name = "threads",
                                     .title = "Threads",
                                     .help = "How many threads to use; 0 uses every core.",
                                     .kind = ParameterKind::integer,
                                     .minimum = 0.0,
                                     .maximum = 1024.0});
  table.declare(&Settings::seed, {.name = "seed",
                                  .title = "Seed",
                                  .help = "Starts the random draws, so that a run can be repeated.",
                                  .kind = ParameterKind::integer,
                                  .minimum = 0.0,
                                  .maximum = 4294967295.0});
  table.declare(&Settings::refine,
                {.name = "refine",
                 .title = "Refine by ICP",
                 .help = "Refines the pose on the clouds afterwards, outside any proof.",
                 .kind = ParameterKind::flag});
  return table;
}

const SettingsTable& settings_table() {
  static const SettingsTable table = declare_settings();
  return table;
}

}  // namespace

std::span<const Parameter> common_parameters() { return settings_table().parameters; }

const Parameter& common_parameter(std::string_view name) {
  return settings_table().parameters[settings_table().row_of(name)];
}

std::string setting_text(const Settings& settings, std::string_view name) {
  return field_text(settings, settings_table().fields[settings_table().row_of(name)]);
}

void set_setting(Settings& settings, std::string_view name, std::string_view text) {
  const Parameter& parameter = common_parameter(name);
  parameter.check(text);
  std::visit([&](auto member) { assign_text(settings.*member, parameter, text); },
             settings_table().fields[settings_table().row_of(name)]);
}

void check_common_settings(const Settings& settings) {
  for (const Parameter& parameter : common_parameters()) {
    parameter.check(setting_text(settings, parameter.name));
  }
}

}  // namespace certalign
