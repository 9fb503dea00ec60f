#pragma once

#include <string>
#include <vector>

#include "engine/experiment/ranking.hpp"

namespace certalign::experiment {

/// The shell command that repeats a trial. Empty if its problem is in no file.
std::string command_of(const Results& results, const Trial& trial);

/// A header, and a row for each trial of the listed combinations.
std::string trials_csv(const Results& results);

/// As docs/experiments.md describes it, ending in a newline.
std::string experiment_json(const Results& results, const Ranking& ranking);

struct ColumnTitle {
  std::string title;
  std::string help;
};

/// For people. The factors come first.
std::vector<ColumnTitle> summary_titles(const Experiment& experiment);
std::vector<std::string> summary_cells(const Results& results, const Summary& summary);

/// "5° and 0.3", or how the distance is chosen.
std::string limits_text(const Limits& limits);

}  // namespace certalign::experiment
