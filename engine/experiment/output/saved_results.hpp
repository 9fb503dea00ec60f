#pragma once

#include <filesystem>
#include <string>

#include "engine/experiment/runner.hpp"

namespace certalign::experiment {

// An experiment with its trials as JSON, for a project and for resuming. Paths are kept relative to
// `folder`. What was only in memory is left out.

std::string saved_results(const Results& results, const std::filesystem::path& folder);

/// Throws UsageError, with a clause that says what is wrong.
Results parse_results(const std::string& text, const std::filesystem::path& folder);

/// Whether the two would run the same trials.
bool is_same_experiment(const Experiment& one, const Experiment& other);

}  // namespace certalign::experiment
