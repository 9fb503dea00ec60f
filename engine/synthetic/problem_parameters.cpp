#include <algorithm>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/core/errors.hpp"
#include "engine/core/settings.hpp"
#include "engine/core/text.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign {
namespace {

// An enumeration's choices are declared in the order of its values.
template <typename Value>
std::string option_to_text(const Parameter& parameter, const Value& value) {
  if constexpr (std::is_enum_v<Value>) {
    return parameter.choices[static_cast<std::size_t>(value)];
  } else if constexpr (std::is_same_v<Value, Vector3>) {
    return setting_text({.axis = value}, "axis");
  } else if constexpr (std::is_same_v<Value, std::optional<double>>) {
    return value ? exact_text(*value) : std::string(automatic_text);
  } else if constexpr (std::is_same_v<Value, bool>) {
    return value ? "on" : "off";
  } else if constexpr (std::is_integral_v<Value>) {
    return std::to_string(value);
  } else {
    return exact_text(value);
  }
}

template <typename Value>
Value option_from_text(const Parameter& parameter, std::string_view text) {
  if constexpr (std::is_enum_v<Value>) {
    return static_cast<Value>(std::ranges::find(parameter.choices, text) -
                              parameter.choices.begin());
  } else if constexpr (std::is_same_v<Value, Vector3>) {
    return parameter.direction_from(text);
  } else if constexpr (std::is_same_v<Value, bool>) {
    return parameter.flag_from(text);
  } else {
    return text == automatic_text ? Value() : static_cast<Value>(parameter.number_from(text));
  }
}

struct OptionsTable {
  std::vector<Parameter> parameters;
  std::vector<std::function<std::string(const Parameter&, const ProblemOptions&)>> readers;
  std::vector<std::function<void(const Parameter&, ProblemOptions&, std::string_view)>> writers;

  template <typename Value>
  void declare(Value ProblemOptions::* field, Parameter declared) {
    declared.default_text = option_to_text(declared, ProblemOptions().*field);
    parameters.push_back(std::move(declared));
    readers.emplace_back([field](const Parameter& parameter, const ProblemOptions& options) {
      return option_to_text(parameter, options.*field);
    });
    writers.emplace_back(
        [field](const Parameter& parameter, ProblemOptions& options, std::string_view text) {
          options.*field = option_from_text<Value>(parameter, text);
        });
  }

  std::size_t find(std::string_view name) const {
    for (std::size_t row = 0; row < parameters.size(); ++row) {
      if (parameters[row].name == name) {
        return row;
      }
    }
    throw UsageError("The generator has no option called '" + std::string(name) + "'.");
  }
};

Parameter length_option(std::string name, std::string title, std::string help, bool may_be_zero) {
  return {.name = std::move(name),
          .title = std::move(title),
          .help = std::move(help),
          .unit = "file units",
          .minimum = 0.0,
          .maximum = 1e9,
          .excludes_minimum = !may_be_zero};
}

Parameter choice_option(std::string name, std::string title, std::string help,
                        std::vector<std::string> choices) {
  return {.name = std::move(name),
          .title = std::move(title),
          .help = std::move(help),
          .kind = ParameterKind::choice,
          .choices = std::move(choices)};
}

void declare_main_options(OptionsTable& table) {
  table.declare(&ProblemOptions::pairs, {.name = "pairs",
                                         .title = "Pairs",
                                         .help = "How many pairs to make, outliers included.",
                                         .kind = ParameterKind::integer,
                                         .minimum = 1.0,
                                         .maximum = 1e6});
  table.declare(&ProblemOptions::outliers,
                {.name = "outliers",
                 .title = "Outlier share",
                 .help = "The share of the pairs whose target is replaced by clutter.",
                 .minimum = 0.0,
                 .maximum = 1.0});
  table.declare(
      &ProblemOptions::noise,
      length_option("noise", "Noise",
                    "The deviation of Gaussian noise, or the radius of noise in a ball.", true));
  table.declare(
      &ProblemOptions::threshold,
      length_option("threshold", "Threshold",
                    "The threshold to solve with; auto lies just above the noise.", false));
  table.declare(&ProblemOptions::motion, choice_option("motion", "Motion", "The kind of true pose.",
                                                       common_parameter("motion").choices));
  table.declare(&ProblemOptions::axis, common_parameter("axis"));
  table.declare(&ProblemOptions::scale,
                {.name = "scale",
                 .title = "Scale",
                 .help = "The true scale of the motion 'similarity'; auto draws it from 1 to 5.",
                 .minimum = 1e-6,
                 .maximum = 1e6});
}

void declare_scene_options(OptionsTable& table) {
  table.declare(&ProblemOptions::shape,
                choice_option("shape", "Shape",
                              "Source points lie on a figure, in a cube or in a ball; all but the "
                              "plain figure are centred on the origin.",
                              {"figure", "cube", "ball", "centred-figure"}));
  table.declare(&ProblemOptions::size,
                length_option("size", "Size", "The side of the cube that holds the shape.", false));
  table.declare(&ProblemOptions::translation,
                length_option("translation", "Translation",
                              "The greatest length of the true translation.", true));
  table.declare(&ProblemOptions::noise_shape,
                choice_option("noise-shape", "Noise shape",
                              "Noise is Gaussian, or uniform in a ball.", {"gaussian", "ball"}));
  table.declare(&ProblemOptions::clutter,
                choice_option("clutter", "Clutter",
                              "Outliers lie in a ball about the origin, in the object's own box, "
                              "or in the ball around the object.",
                              {"ball", "box", "around"}));
  table.declare(&ProblemOptions::clutter_radius,
                length_option("clutter-radius", "Clutter radius",
                              "The radius of the clutter 'ball'.", false));
  table.declare(&ProblemOptions::twin,
                {.name = "twin",
                 .title = "Twin",
                 .help = "Adds a second problem, with its own pose and this share of the pairs.",
                 .minimum = 0.0,
                 .maximum = 1.0});
  table.declare(&ProblemOptions::primitives,
                choice_option("primitives", "Targets", "What the source points should land on.",
                              {"points", "lines", "planes", "mixed"}));
  table.declare(&ProblemOptions::effective,
                {.name = "effective",
                 .title = "Effective count",
                 .help = "Counts a point as three pairs, a line as two and a plane as one.",
                 .kind = ParameterKind::flag});
}

const OptionsTable& options_table() {
  static const OptionsTable declared = [] {
    OptionsTable table;
    declare_main_options(table);
    declare_scene_options(table);
    table.declare(&ProblemOptions::seed, common_parameter("seed"));
    return table;
  }();
  return declared;
}

}  // namespace

std::span<const Parameter> problem_parameters() { return options_table().parameters; }

std::string problem_option_text(const ProblemOptions& options, std::string_view name) {
  const OptionsTable& table = options_table();
  const std::size_t row = table.find(name);
  return table.readers[row](table.parameters[row], options);
}

void set_problem_option(ProblemOptions& options, std::string_view name, std::string_view text) {
  const OptionsTable& table = options_table();
  const std::size_t row = table.find(name);
  table.parameters[row].check(text);
  table.writers[row](table.parameters[row], options, text);
}

}  // namespace certalign
