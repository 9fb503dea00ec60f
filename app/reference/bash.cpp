#include "app/cli/flags.hpp"
#include "app/reference/reference.hpp"

namespace certalign::cli {
namespace {

/// The entries of an associative array, from a flag or operand to the words that it takes.
/// FILE stands for any file, and an empty entry for a value that cannot be completed.
std::string bash_entries(const Arguments& arguments) {
  std::string text;
  for (const Argument& argument : arguments) {
    std::string words;
    for (const std::string& choice : argument.choices) {
      words += (words.empty() ? "" : " ") + choice;
    }
    const bool takes_file = argument.is_operand() || argument.value_name == "FILE" ||
                            argument.value_name == "MATRIX" || argument.value_name == "FOLDER";
    if (words.empty() && (takes_file || argument.value_name.empty())) {
      words = takes_file ? "FILE" : "SWITCH";
    }
    text += " [" + (argument.is_operand() ? "operand" : "--" + argument.name) + "]='" + words + "'";
    if (argument.letter != 0) {
      text += std::string(" [-") + argument.letter + "]='" + words + "'";
    }
  }
  return text;
}

}  // namespace

std::string commands_bash() {
  std::string names;
  std::string cases;
  for (const Command& command : command_table()) {
    names += (names.empty() ? "" : " ") + command.name;
    cases += "    " + command.name + ") takes+=(" + bash_entries(command.arguments) + " ) ;;\n";
  }
  return cases + "    *) takes+=( [operand]='" + names + "' [--version]=SWITCH ) ;;\n";
}

std::string setting_flags_bash() {
  return "  takes+=(" + bash_entries(solver_flags(true)) + " )\n";
}

}  // namespace certalign::cli
