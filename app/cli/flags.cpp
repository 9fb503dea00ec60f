#include "app/cli/flags.hpp"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/solvers/solver_table.hpp"

namespace certalign::cli {

Arguments joined(std::initializer_list<Arguments> lists) {
  Arguments all;
  for (const Arguments& list : lists) {
    all.insert(all.end(), list.begin(), list.end());
  }
  return all;
}

Argument argument_of(const flags::SettingFlag& flag) {
  return {
      .name = flag.name, .value_name = flag.value_name, .help = flag.help, .choices = flag.choices};
}

Argument columns_flag(std::string name, const std::string& whose) {
  return {.name = std::move(name),
          .value_name = "LIST",
          .help = "The columns of " + whose + " in a text file, counted from 1."};
}

Argument scan_flag(std::string name, const std::string& whose) {
  return {.name = std::move(name),
          .value_name = "NUMBER",
          .help = "Reads only this scan of " + whose + ", counted from 1, if it is E57 or PTX."};
}

Argument precision_flag() {
  return {.name = "precision",
          .value_name = "NAME",
          .help =
              "The type of the written coordinates: float, double, or auto for floats where they "
              "lose nothing. (default auto)",
          .choices = {"auto", "float", "double"}};
}

Argument force_flag() {
  return {.name = "force", .help = "Lets an output replace one of the inputs."};
}

Arguments two_cloud_flags() {
  return {columns_flag("source-columns", "the source's x,y,z"),
          columns_flag("target-columns", "the target's x,y,z"),
          scan_flag("source-scan", "the source"), scan_flag("target-scan", "the target")};
}

Arguments report_flags() {
  return {
      {.name = "report",
       .value_name = "FILE",
       .help = "Writes a report for people, as .html or .pdf."},
      {.name = "unit",
       .value_name = "NAME",
       .help = "The target's unit, such as m or mm, to label the report's lengths."},
      {.name = "job", .value_name = "TEXT", .help = "The job's name, for the report."},
      {.name = "operator", .value_name = "TEXT", .help = "Who did the work, for the report."},
      {.name = "logo", .value_name = "FILE", .help = "A PNG picture for the head of the report."},
      {.name = "within",
       .value_name = "E|LOW,HIGH",
       .help = "A tolerance. Says what share of the points lies within it, and whether all do."}};
}

reporting::ClientDetails client_details_from(const Invocation& invocation) {
  const std::optional<std::string> logo = invocation.value("logo");
  return {io::printable(invocation.value("job").value_or("")),
          io::printable(invocation.value("operator").value_or("")),
          logo ? reporting::read_logo(*logo) : reporting::Logo()};
}

Arguments comparison_flags() {
  return {{.name = "distances",
           .value_name = "FILE",
           .help = "Writes the moved source with the fields distance, lod and significant."},
          {.name = "volume", .help = "Measures cut and fill between two terrains."},
          {.name = "up",
           .value_name = "X,Y,Z",
           .help = "The positive side of the target, and the direction of a volume's heights."}};
}

Argument json_flag() { return {.name = "json", .help = "Prints JSON in place of words."}; }

Arguments pair_file_arguments() {
  return {{.name = "PAIRS", .help = "A file of rows 'sx sy sz tx ty tz'.", .required = true},
          columns_flag("columns", "sx,sy,sz,tx,ty,tz")};
}

Arguments solver_flags(bool with_clouds) {
  Arguments flags;
  for (const flags::SettingFlag& flag : flags::setting_flags()) {
    if (with_clouds || !flag.needs_clouds) {
      flags.push_back(argument_of(flag));
    }
  }
  return flags;
}

Arguments result_flags() {
  return {json_flag(),
          {.name = "output",
           .value_name = "FILE",
           .help = "Writes the 4x4 matrix that maps the source onto the target.",
           .letter = 'o'},
          force_flag()};
}

Arguments run_flags() {
  return joined({result_flags(),
                 {{.name = "trace",
                   .value_name = "FILE",
                   .help = "Writes the cost and the lower bound over time, as CSV."}}});
}

Argument truth_flag() {
  return {.name = "truth",
          .value_name = "MATRIX",
          .help = "The true pose, to show the result's errors against."};
}

Argument save_pairs_flag() {
  return {
      .name = "save-pairs",
      .value_name = "FILE",
      .help = "Writes the correspondences that were solved. A .csv file gets their residuals too."};
}

Argument aligned_flag() {
  return {.name = "aligned",
          .value_name = "FILE",
          .help = "Writes the moved source cloud, with all its fields."};
}

io::ReadOptions read_options_from(const Invocation& invocation, const std::string& prefix) {
  io::ReadOptions options = flags::parse_columns(invocation.value(prefix + "columns").value_or(""));
  if (const std::optional<std::string> scan = invocation.value(prefix + "scan")) {
    options.scan = io::parse_count(*scan).value_or(0);
    if (options.scan == 0) {
      throw UsageError("Scans are counted from 1, so --" + prefix + "scan cannot be " +
                       io::excerpt(*scan) + ".");
    }
  }
  return options;
}

io::Precision precision_from(const Invocation& invocation) {
  const std::string name = invocation.value("precision").value_or("auto");
  const std::vector<std::string> names = precision_flag().choices;
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw UsageError("--precision is " + listed(names, "or") + ", not " + io::excerpt(name) + ".");
  }
  return static_cast<io::Precision>(found - names.begin());
}

std::optional<double> length_from(const Invocation& invocation, const std::string& flag) {
  const std::optional<std::string> text = invocation.value(flag);
  const std::optional<double> length = text ? parse_number(*text) : std::nullopt;
  if (text && length.value_or(0.0) <= 0.0) {
    throw UsageError("--" + flag + " takes a length above 0, not " + io::excerpt(*text) + ".");
  }
  return length;
}

pipeline::Inquiry inquiry_from(const Invocation& invocation) {
  pipeline::Inquiry inquiry{.max_distance = length_from(invocation, "max-distance"),
                            .wants_volume = invocation.has("volume")};
  if (const std::optional<std::string> text = invocation.value("within")) {
    inquiry.tolerance = pipeline::tolerance_from(*text, "--within");
  }
  if (const std::optional<std::string> text = invocation.value("up")) {
    inquiry.up = pipeline::direction_from(*text, "--up");
  }
  return inquiry;
}

Settings unchecked_settings_from(const Invocation& invocation, Settings settings) {
  for (const flags::SettingFlag& flag : flags::setting_flags()) {
    if (invocation.has(flag.name)) {
      for (const std::string& value : invocation.values.at(flag.name)) {
        flags::apply_setting_flag(settings, flag.name, value);
      }
    }
  }
  return settings;
}

Settings settings_from(const Invocation& invocation, Settings settings) {
  settings = unchecked_settings_from(invocation, std::move(settings));
  if (invocation.has("axis") && settings.motion != Motion::axis && !invocation.has("motion")) {
    throw UsageError("--axis needs --motion axis.");
  }
  solvers::check_settings(settings);
  return settings;
}

void check_outputs(const Invocation& invocation, std::initializer_list<std::string_view> outputs,
                   std::initializer_list<std::string_view> inputs) {
  std::vector<std::filesystem::path> read;
  for (const std::string_view input : inputs) {
    if (invocation.has(input) && !invocation.has("force")) {
      read.emplace_back(*invocation.value(input));
    }
  }
  std::vector<std::filesystem::path> written;
  for (const std::string_view output : outputs) {
    const std::optional<std::string> path = invocation.value(output);
    if (!path) {
      continue;
    }
    if (io::would_overwrite(*path, read)) {
      throw UsageError(io::printable(*path) + " is one of the inputs. Choose another name for --" +
                       std::string(output) + ", or add --force to replace it.");
    }
    if (io::would_overwrite(*path, written)) {
      throw UsageError("Two outputs are both called " + io::printable(*path) + ".");
    }
    io::check_writable(*path);
    written.emplace_back(*path);
  }
}

}  // namespace certalign::cli
