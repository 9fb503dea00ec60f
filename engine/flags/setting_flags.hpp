#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/io/read_options.hpp"
#include "engine/run/settings/settings.hpp"

namespace certalign::flags {

// Settings as command-line flags, for both programs, whatever parses their arguments.

struct SettingFlag {
  std::string name;        ///< Without the dashes: "time-limit", "no-refine", "set".
  std::string value_name;  ///< "NUMBER", "X,Y,Z"; empty for a switch.
  std::string help;
  bool needs_clouds = false;  ///< It means nothing for a pair file.
  std::vector<std::string> choices;
};

bool is_about_clouds(const Parameter& parameter);

/// A parameter that is on by default becomes the switch --no-NAME.
SettingFlag flag_of(const Parameter& parameter);

/// --settings, --solver, one for each common parameter, and --set, which may be repeated. They are
/// to be applied in this order.
std::vector<SettingFlag> setting_flags();

/// A switch's value is ignored. Throws UsageError, or FileError for --settings. Call
/// `check_settings` after the last flag.
void apply_setting_flag(Settings& settings, std::string_view name, std::string_view value);

/// The flags that turn the default settings into these.
std::vector<std::string> setting_arguments(const Settings& settings, bool with_clouds);

/// "2,3,4", counted from one, as --columns, --source-columns and --target-columns take it.
std::string columns_text(const io::ReadOptions& options);

/// The reverse. Throws UsageError.
io::ReadOptions parse_columns(std::string_view text);

/// The words joined for a POSIX shell, each quoted if it has to be.
std::string shell_command(std::span<const std::string> words);

}  // namespace certalign::flags
