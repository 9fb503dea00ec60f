#include <algorithm>

#include "app/cli/flags.hpp"
#include "app/cli/layout.hpp"
#include "engine/base/text.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/synthetic/problem.hpp"

namespace certalign::cli {
namespace {

std::string switched(const Parameter& flag) {
  return flag.flag_from(flag.default_text) ? "off" : "on";
}

std::string solving_command(const Invocation& invocation, const synthetic::Problem& problem) {
  Settings settings{
      .motion = problem.model.motion, .axis = problem.model.axis, .threshold = problem.threshold};
  if (const std::optional<std::string> preset = invocation.value("PRESET")) {
    settings.solver = synthetic::problem_preset(*preset).solver;
  }
  std::vector<std::string> words{"certalign-cli", "solve", *invocation.value("output")};
  std::ranges::copy(flags::setting_arguments(settings, false), std::back_inserter(words));
  if (const std::optional<std::string> truth = invocation.value("truth")) {
    words.insert(words.end(), {"--truth", *truth});
  }
  return flags::shell_command(words);
}

void run_generate(const Invocation& invocation) {
  const std::optional<std::string> preset = invocation.value("PRESET");
  synthetic::ProblemOptions options =
      preset ? synthetic::problem_preset(*preset).options : synthetic::ProblemOptions();
  for (const Parameter& parameter : synthetic::problem_parameters()) {
    if (const std::optional<std::string> text = invocation.value(flags::flag_of(parameter).name)) {
      synthetic::set_problem_option(
          options, parameter.name,
          parameter.kind == ParameterKind::flag ? switched(parameter) : *text);
    }
  }
  check_outputs(invocation, {"output", "truth"}, {});
  const synthetic::Problem problem = synthetic::generate_problem(options);
  io::write_pairs(invocation.value("output").value_or("/dev/stdout"), problem.pairs);
  if (const std::optional<std::string> path = invocation.value("truth")) {
    io::write_matrix(*path, problem.truth);
  }
  if (invocation.has("output")) {
    print("Wrote " + counted(problem.pairs.size(), "correspondence") + " with " +
          counted(problem.inliers.size(), "inlier") + ". Solve them with:\n" +
          solving_command(invocation, problem) + "\n");
  }
}

}  // namespace

Command generate_command() {
  std::vector<std::string> presets;
  for (const synthetic::ProblemPreset& preset : synthetic::problem_presets()) {
    presets.push_back(preset.name);
  }
  Arguments arguments{
      {.name = "PRESET",
       .help = "A paper's experiment, whose options replace the defaults: " +
               listed(presets, "or") + ".",
       .choices = presets},
      {.name = "output",
       .value_name = "FILE",
       .help = "Writes the correspondences there, and not to standard output.",
       .letter = 'o'},
      {.name = "truth", .value_name = "FILE", .help = "Writes the true pose as a matrix."}};
  for (const Parameter& parameter : synthetic::problem_parameters()) {
    arguments.push_back(argument_of(flags::flag_of(parameter)));
  }
  return {.name = "generate",
          .summary = "Makes correspondences with a known pose from a seed.",
          .arguments = arguments,
          .run = run_generate};
}

}  // namespace certalign::cli
