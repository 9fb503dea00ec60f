#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/geometry/motion.hpp"

namespace certalign::inline run {

enum class ParameterKind : std::uint8_t { flag, integer, real, choice, direction, range, matrix };

/// The text that leaves a value to the engine, where a parameter allows that.
inline constexpr std::string_view automatic_text = "auto";

/// The one declaration from which a setting's panel row, flag, project entry and reference derive.
/// Values travel as text, the form that all of those share.
struct Parameter {
  std::string name;   ///< lower-case-with-dashes.
  std::string title;  ///< The panel's label.
  std::string help;   ///< One sentence.
  ParameterKind kind = ParameterKind::real;
  std::string default_text;  ///< `automatic_text` here also allows it as a value.
  std::string unit;
  double minimum = -std::numeric_limits<double>::infinity();
  double maximum = std::numeric_limits<double>::infinity();
  bool excludes_minimum = false;
  std::vector<std::string> choices;

  bool can_be_automatic() const { return default_text == automatic_text; }

  /// What is accepted, in words: "a number above 0", "on or off".
  std::string range_text() const;

  /// Throws UsageError, naming the parameter and its range, unless the text is a valid value.
  void check(std::string_view text) const;

  // Each of these checks the text first.
  bool flag_from(std::string_view text) const;
  double number_from(std::string_view text) const;
  Vector3 direction_from(std::string_view text) const;
  ScaleRange range_from(std::string_view text) const;
  Matrix4 matrix_from(std::string_view text) const;
};

/// A solver's own parameters, by name. One that is absent has its default.
struct ParameterValues {
  std::map<std::string, std::string, std::less<>> texts;

  std::string text(const Parameter& parameter) const;
  bool flag(const Parameter& parameter) const { return parameter.flag_from(text(parameter)); }
  double real(const Parameter& parameter) const { return parameter.number_from(text(parameter)); }
  int integer(const Parameter& parameter) const { return static_cast<int>(real(parameter)); }
  bool operator==(const ParameterValues&) const = default;
};

/// Ties declarations to the fields of a struct, so that each can be read and written as text by
/// its name. An enumeration's choices are declared in the order of its values.
template <typename Owner>
class FieldTable {
 public:
  /// `refusal` begins the UsageError for an unknown name: "There is no setting".
  explicit FieldTable(std::string refusal) : refusal_(std::move(refusal)) {}

  /// The parameter's default becomes the field's own.
  template <typename Value>
  void declare(Value Owner::* field, Parameter parameter) {
    parameter.default_text = to_text(parameter, Owner().*field);
    readers_.emplace_back(
        [field, parameter](const Owner& owner) { return to_text(parameter, owner.*field); });
    writers_.emplace_back([field, parameter](Owner& owner, std::string_view text) {
      parameter.check(text);
      owner.*field = from_text<Value>(parameter, text);
    });
    parameters_.push_back(std::move(parameter));
  }

  std::span<const Parameter> parameters() const { return parameters_; }
  const Parameter& parameter(std::string_view name) const { return parameters_[row_of(name)]; }

  std::string text(const Owner& owner, std::string_view name) const {
    return readers_[row_of(name)](owner);
  }

  /// Throws UsageError for a bad value.
  void set(Owner& owner, std::string_view name, std::string_view text) const {
    writers_[row_of(name)](owner, text);
  }

 private:
  template <typename Value>
  static std::string to_text(const Parameter& parameter, const Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      return parameter.choices.at(static_cast<std::size_t>(value));
    } else if constexpr (std::is_same_v<Value, Vector3>) {
      return exact_text(value.x()) + "," + exact_text(value.y()) + "," + exact_text(value.z());
    } else if constexpr (std::is_same_v<Value, std::optional<double>>) {
      return value ? exact_text(*value) : std::string(automatic_text);
    } else if constexpr (std::is_same_v<Value, std::optional<ScaleRange>>) {
      return value ? exact_text(value->least) + "," + exact_text(value->most)
                   : std::string(automatic_text);
    } else if constexpr (std::is_same_v<Value, bool>) {
      return value ? "on" : "off";
    } else if constexpr (std::is_integral_v<Value>) {
      return std::to_string(value);
    } else {
      return exact_text(value);
    }
  }

  template <typename Value>
  static Value from_text(const Parameter& parameter, std::string_view text) {
    if constexpr (std::is_enum_v<Value>) {
      return static_cast<Value>(std::ranges::find(parameter.choices, text) -
                                parameter.choices.begin());
    } else if constexpr (std::is_same_v<Value, Vector3>) {
      return parameter.direction_from(text);
    } else if constexpr (std::is_same_v<Value, std::optional<ScaleRange>>) {
      return text == automatic_text ? Value() : parameter.range_from(text);
    } else if constexpr (std::is_same_v<Value, bool>) {
      return parameter.flag_from(text);
    } else {
      return text == automatic_text ? Value() : static_cast<Value>(parameter.number_from(text));
    }
  }

  std::size_t row_of(std::string_view name) const {
    const auto found = std::ranges::find(parameters_, name, &Parameter::name);
    if (found == parameters_.end()) {
      throw UsageError(refusal_ + " called '" + std::string(name) + "'.");
    }
    return static_cast<std::size_t>(found - parameters_.begin());
  }

  std::string refusal_;
  std::vector<Parameter> parameters_;
  std::vector<std::function<std::string(const Owner&)>> readers_;
  std::vector<std::function<void(Owner&, std::string_view)>> writers_;
};

}  // namespace certalign::inline run
