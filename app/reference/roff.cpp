#include <algorithm>

#include "app/cli/flags.hpp"
#include "app/reference/reference.hpp"

namespace certalign::cli {
namespace {

std::string roff_text(std::string_view text) {
  std::string escaped;
  for (const char letter : text) {
    escaped += letter == '-' ? "\\-" : std::string(1, letter);
  }
  return escaped;
}

std::string roff_name(const Argument& argument) {
  if (argument.is_operand()) {
    return "\\fI" + argument.name + "\\fR";
  }
  return "\\fB" + roff_text("--" + argument.name) + "\\fR" +
         (argument.value_name.empty() ? "" : " \\fI" + argument.value_name + "\\fR");
}

std::string roff_entry(const Argument& argument) {
  const std::string letter =
      argument.letter != 0 ? "\\fB\\-" + std::string(1, argument.letter) + "\\fR, " : "";
  return ".TP\n" + letter + roff_name(argument) + "\n\\&" + roff_text(argument.help) + "\n";
}

bool is_solver_flag(const Argument& argument) {
  const Arguments flags = solver_flags(true);
  return std::ranges::count(flags, argument.help, &Argument::help) > 0;
}

}  // namespace

std::string commands_roff() {
  std::string text;
  for (const Command& command : command_table()) {
    const bool solves = std::ranges::count(command.arguments, "solver", &Argument::name) > 0;
    std::string synopsis = command.name;
    std::string entries;
    for (const Argument& argument : command.arguments) {
      if (argument.required || argument.is_operand()) {
        synopsis +=
            argument.required ? " " + roff_name(argument) : " [" + roff_name(argument) + "]";
      }
      entries += solves && is_solver_flag(argument) ? "" : roff_entry(argument);
    }
    text += ".SS \"" + synopsis + "\"\n" + roff_text(command.summary) +
            (solves ? " It takes the solver options too.\n" : "\n") + entries;
  }
  return text;
}

std::string setting_flags_roff() {
  std::string text;
  for (const Argument& argument : solver_flags(true)) {
    text += roff_entry(argument);
  }
  return text;
}

}  // namespace certalign::cli
