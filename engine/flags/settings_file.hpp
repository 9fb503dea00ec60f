#pragma once

#include <filesystem>
#include <string>

#include "engine/run/settings/settings.hpp"

namespace certalign::flags {

// Settings as one JSON object, which the window, the command line and Python share.

/// It names the solver, and whatever else differs from the defaults.
std::string settings_json(const Settings& settings);

/// `settings` with what the file states. Whether the whole can run is left to `check_settings`.
/// Throws FileError.
Settings read_settings(const std::filesystem::path& path, Settings settings = {});

/// The same for text. Throws UsageError.
Settings parse_settings(const std::string& text, Settings settings = {});

}  // namespace certalign::flags
