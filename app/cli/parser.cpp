#include "app/cli/parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "app/cli/layout.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/version.hpp"

namespace certalign::cli {
namespace {

constexpr std::size_t help_column = 28;

void declare_argument(CLI::App& parser, const Argument& argument, Invocation& invocation) {
  const auto keep = [&invocation, name = argument.name](const CLI::results_t& values) {
    invocation.values[name] = values;
    return true;
  };
  const std::string help = wrapped(argument.help, terminal_width - help_column);
  if (argument.is_operand()) {
    CLI::Option* operand =
        parser.add_option(argument.name.substr(0, argument.name.find('.')), keep, help)
            ->required(argument.required);
    if (argument.takes_many()) {
      operand->expected(1, CLI::detail::expected_max_vector_size)->allow_extra_args();
    }
    return;
  }
  const std::string names =
      (argument.letter != 0 ? std::string{'-', argument.letter, ','} : "") + "--" + argument.name;
  if (argument.value_name.empty()) {
    parser.add_flag_callback(names, [keep] { keep({""}); }, help);
    return;
  }
  parser.add_option(names, keep, help)
      ->type_name(argument.value_name)
      ->required(argument.required)
      ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

std::string unexpected(const std::string& word, const Request& request,
                       std::span<const Command> commands) {
  if (request.command != nullptr) {
    return word.starts_with('-')
               ? "'" + request.command->name + "' has no flag " + io::excerpt(word)
               : io::excerpt(word) + " is one argument too many";
  }
  std::vector<std::string> names;
  for (const Command& command : commands) {
    names.push_back(command.name);
  }
  return io::excerpt(word) + " is not a command. Start with " + listed(names, "or");
}

[[noreturn]] void refuse(const Request& request, const std::string& cause) {
  const std::string name = request.command != nullptr ? request.command->name + " " : "";
  throw UsageError(cause + ". See 'certalign-cli " + name + "--help'.");
}

}  // namespace

Request parse_request(std::span<const Command> commands, int argc, const char* const* argv) {
  CLI::App parser("Registers point clouds, with a proof that the pose is optimal.",
                  "certalign-cli");
  parser.get_formatter()->column_width(help_column);
  parser.set_version_flag("--version", "certalign-cli " + std::string(io::version()) + "\n" +
                                           std::string(io::build_text()));
  parser.footer(
      "Exit status: 0 a pose was found, 1 none was, 2 wrong usage,\n"
      "3 unreadable input or unwritable output.");
  parser.require_subcommand(0, 1);

  Request request;
  const std::vector<std::string> words(argv, argv + argc);
  for (const Command& command : commands) {
    CLI::App* subparser =
        parser.add_subcommand(command.name, wrapped(command.summary, terminal_width - help_column));
    subparser->preparse_callback([&request, &command](std::size_t) { request.command = &command; });
    // Declaring every command's arguments would slow each start.
    if (std::ranges::count(words, command.name) == 0) {
      continue;
    }
    for (const Argument& argument : command.arguments) {
      declare_argument(*subparser, argument, request.invocation);
    }
  }
  try {
    parser.parse(argc, argv);
  } catch (const CLI::CallForVersion&) {
    return {.text = parser.version() + "\n"};
  } catch (const CLI::Success&) {
    return {.text = parser.help()};
  } catch (const CLI::ExtrasError&) {
    // CLI11 would list every word that is left, backwards.
    refuse(request, unexpected(parser.remaining(true).front(), request, commands));
  } catch (const CLI::ParseError& error) {
    refuse(request, io::printable(error.what()));
  }
  if (request.command == nullptr) {
    refuse(request, "Give a command, such as 'register SOURCE TARGET'");
  }
  return request;
}

}  // namespace certalign::cli
