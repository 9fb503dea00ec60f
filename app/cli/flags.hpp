#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "app/cli/command.hpp"
#include "app/reporting/client_details.hpp"
#include "engine/flags/setting_flags.hpp"
#include "engine/io/read_options.hpp"
#include "engine/pipeline/inquiry.hpp"
#include "engine/run/settings/settings.hpp"

namespace certalign::cli {

// The arguments that several commands share.

using Arguments = std::vector<Argument>;

Arguments joined(std::initializer_list<Arguments> lists);

Argument argument_of(const flags::SettingFlag& flag);
Argument columns_flag(std::string name, const std::string& whose);
Argument scan_flag(std::string name, const std::string& whose);
Argument precision_flag();
Argument force_flag();
/// --source-columns, --source-scan, and the same for the target.
Arguments two_cloud_flags();
/// --report, and what it shows.
Arguments report_flags();
/// Throws FileError for a logo that cannot be read.
reporting::ClientDetails client_details_from(const Invocation& invocation);
/// --distances, --volume and --up.
Arguments comparison_flags();
Argument json_flag();

/// PAIRS and --columns.
Arguments pair_file_arguments();
Arguments solver_flags(bool with_clouds);
/// --json, -o and --force.
Arguments result_flags();
/// Those and --trace.
Arguments run_flags();
Argument truth_flag();
Argument save_pairs_flag();
Argument aligned_flag();

/// `prefix` is that of the flags for columns and scan: "source-", or none. Throws UsageError.
io::ReadOptions read_options_from(const Invocation& invocation, const std::string& prefix);

/// Throws UsageError.
io::Precision precision_from(const Invocation& invocation);

/// Empty if it was not given. Throws UsageError unless it is above zero.
std::optional<double> length_from(const Invocation& invocation, const std::string& flag);

/// Throws UsageError.
pipeline::Inquiry inquiry_from(const Invocation& invocation);

/// Applies the solver flags.
Settings unchecked_settings_from(const Invocation& invocation, Settings settings);

/// The same, and throws UsageError unless the result can run.
Settings settings_from(const Invocation& invocation, Settings settings = {});

/// Throws UsageError, before any long work, if an output would replace an input without --force
/// or another output, and FileError if it cannot be written.
void check_outputs(const Invocation& invocation, std::initializer_list<std::string_view> outputs,
                   std::initializer_list<std::string_view> inputs);

}  // namespace certalign::cli
