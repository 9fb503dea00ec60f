#include <algorithm>
#include <string>
#include <vector>

#include "engine/io/matrix_file.hpp"
#include "engine/io/pairs/pair_file.hpp"
#include "engine/solvers/solver_table.hpp"
#include "tests/benchmarks/bench.hpp"
#include "tests/benchmarks/trials.hpp"
#include "tests/support/real/real_data.hpp"

namespace certalign::bench {
namespace {

struct MatchedScans {
  synthetic::Problem problem;
  double most_degrees = 0.0;
  double most_translation = 0.0;
};

/// The limits of a right answer stand in scans.tsv, in the row with the same true pose.
std::vector<MatchedScans> read_matched_scans() {
  const std::vector<test::TableRow> scans = test::data_table("scans.tsv");
  std::vector<MatchedScans> all;
  for (const test::TableRow& row : test::data_table("matches.tsv")) {
    for (const test::TableRow& scan : scans) {
      if (scan.at("truth") == row.at("truth")) {
        all.push_back({.problem = {.pairs = io::read_pairs(test::data_folder() / row.at("file")),
                                   .truth = io::read_matrix(test::data_folder() / row.at("truth")),
                                   .threshold = std::stod(row.at("threshold"))},
                       .most_degrees = std::stod(scan.at("max_rotation_error_deg")),
                       .most_translation = std::stod(scan.at("max_translation_error"))});
      }
    }
  }
  return all;
}

std::string solver_label(const std::string& solver, const ParameterValues& parameters) {
  std::string name = solver;
  for (const auto& [parameter, text] : parameters.texts) {
    name += " " + parameter + "=" + text;
  }
  return name;
}

void add_solver_row(const Table& table, const std::vector<MatchedScans>& files,
                    const std::string& solver, const ParameterValues& parameters = {}) {
  Trials trials;
  double slowest = 0.0;
  for (const MatchedScans& file : files) {
    Trial& trial = trials.all.emplace_back(run_trial(file.problem, solver, parameters));
    trial.right =
        trial.rotation_degrees <= file.most_degrees && trial.translation <= file.most_translation;
    slowest = std::max(slowest, trial.seconds);
  }
  table.row(
      {solver_label(solver, parameters), trials.right(),
       trials.count_of([](const Trial& trial) { return trial.solution.status == Status::optimal; }),
       milliseconds_text(trials.median_of(&Trial::seconds)), milliseconds_text(slowest)});
}

void run_solvers_on_matches() {
  if (!has_real_data()) {
    return;
  }
  const std::vector<MatchedScans> files = read_matched_scans();
  const Table table({"Solver, on one thread", "Right   ", "Proved  ", "Median time", "Slowest"});
  for (const solvers::Solver& solver : solvers::solver_table()) {
    if (solver.id != "certified" && !solvers::why_not(solver, Motion::rigid)) {
      add_solver_row(table, files, solver.id);
    }
  }
  add_solver_row(table, files, "teaser", {{{"pruning", "core"}}});
  add_solver_row(table, files, "fracgm", {{{"pruning", "clique"}}});
  add_solver_row(table, files, "certified", {{{"prove", "off"}}});
  add_solver_row(table, files, "certified");
}

const bool solvers_added = add_section(
    "solvers", "Every rigid solver on the real pairs of matches.tsv", run_solvers_on_matches);

}  // namespace
}  // namespace certalign::bench
