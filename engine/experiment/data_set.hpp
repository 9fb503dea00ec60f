#pragma once

#include <filesystem>
#include <string>

#include "engine/experiment/experiment.hpp"

namespace certalign::experiment {

/// The problems of a table of scan pairs, of a folder in 3DMatch's layout, or of one such .log
/// file. The scans themselves are not read yet. Throws FileError.
Experiment read_data_set(const std::filesystem::path& path);

/// A generator's problems, with its paper's solver. Throws UsageError for an unknown name.
Experiment experiment_on_preset(const std::string& name);

/// Of the presets and the papers' figures.
std::vector<std::string> built_in_names();

/// The first that `data` names: a preset, a paper's figure, or a data set.
Experiment experiment_on(const std::string& data);

}  // namespace certalign::experiment
