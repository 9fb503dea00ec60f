#pragma once

#include <functional>
#include <map>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <vector>

namespace certalign::cli {

/// An operand if its name is in capitals, and otherwise a flag.
struct Argument {
  std::string name;        ///< "SOURCE", "SCAN...", "json".
  std::string value_name;  ///< A flag without one is a switch.
  std::string help;
  bool required = false;
  char letter = 0;                   ///< A flag's short form.
  std::vector<std::string> choices;  ///< For completion.

  bool takes_many() const { return name.ends_with("..."); }
  bool is_operand() const { return name.front() < 'a'; }
};

/// What the person typed.
struct Invocation {
  std::map<std::string, std::vector<std::string>, std::less<>> values;  ///< By Argument::name.
  std::vector<std::string> words;  ///< All of it, from the command's name on.
  std::stop_token stop;

  bool has(std::string_view name) const { return values.contains(name); }

  /// The last one wins.
  std::optional<std::string> value(std::string_view name) const {
    const auto found = values.find(name);
    return found == values.end() ? std::nullopt : std::optional(found->second.back());
  }
};

/// The one declaration from which a command's parser, help, man page and completion derive.
/// `run` throws the engine's errors, which become the exit status.
struct Command {
  std::string name;
  std::string summary;
  std::vector<Argument> arguments;
  void (*run)(const Invocation& invocation) = nullptr;
};

Command register_command();
Command solve_command();
Command survey_command();
Command compare_command();
Command apply_command();
Command audit_command();
Command sweep_command();
Command experiment_command();
Command info_command();
Command generate_command();
Command demo_command();
Command solvers_command();

inline std::vector<Command> command_table() {
  return {register_command(), survey_command(),   solve_command(), compare_command(),
          apply_command(),    audit_command(),    sweep_command(), experiment_command(),
          info_command(),     generate_command(), demo_command(),  solvers_command()};
}

}  // namespace certalign::cli
