#include <algorithm>
#include <cstdio>

#include "app/cli/cleaning_flags.hpp"
#include "app/cli/flags.hpp"
#include "app/cli/layout.hpp"
#include "app/cli/progress_line.hpp"
#include "app/cli/summary.hpp"
#include "app/reporting/reporting.hpp"
#include "app/reporting/survey_report.hpp"
#include "engine/base/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/surveying/control/control_files.hpp"
#include "engine/surveying/output/files.hpp"
#include "engine/surveying/output/survey_json.hpp"
#include "engine/surveying/starting_poses.hpp"
#include "engine/surveying/surveyor.hpp"

namespace certalign::cli {
namespace {

std::size_t scan_named(const std::string& word, std::span<const surveying::Input> inputs,
                       const std::string& flag) {
  try {
    return surveying::scan_named(word, inputs);
  } catch (const UsageError& error) {
    throw UsageError("--" + flag + " names " + error.what() + ".");
  }
}

/// "A,B" for --drop, and "A,B,MATRIX" for --link.
surveying::UserConstraint user_constraint_from(const std::string& flag, const std::string& text,
                                               std::span<const surveying::Input> inputs) {
  const std::size_t first = text.find(',');
  const std::size_t second = text.find(',', first + 1);
  if (first == std::string::npos || (second != std::string::npos) != (flag == "link")) {
    throw UsageError("--" + flag + " takes two scans" +
                     (flag == "link" ? " and a matrix file" : "") + " with commas between, not " +
                     io::excerpt(text) + ".");
  }
  return {scan_named(text.substr(0, first), inputs, flag),
          scan_named(text.substr(first + 1, second - first - 1), inputs, flag)};
}

std::vector<std::string> values_of(const Invocation& invocation, const std::string& flag) {
  return invocation.has(flag) ? invocation.values.at(flag) : std::vector<std::string>();
}

std::string matrix_file_in(const std::string& link) {
  return link.substr(link.find(',', link.find(',') + 1) + 1);
}

surveying::Control control_from(const Invocation& invocation,
                                std::span<const surveying::Input> inputs,
                                std::vector<std::string>& notes) {
  const std::optional<std::string> points = invocation.value("control");
  const std::optional<std::string> marks = invocation.value("marks");
  if (!points && !marks && !invocation.has("crs")) {
    return {};
  }
  if (!points || !marks) {
    throw UsageError(
        "Control needs both --control, for the points' places on the map, and --marks, for their "
        "places in the scans.");
  }
  return {surveying::read_control_points(*points, notes),
          surveying::read_marks(*marks, inputs, notes),
          surveying::coordinate_system_from(invocation.value("crs").value_or(""))};
}

std::optional<double> merged_voxel_from(const Invocation& invocation) {
  const std::optional<std::string> text = invocation.value("merged-voxel");
  if (text && (!invocation.has("merged") || !(parse_number(*text) > 0.0))) {
    throw UsageError("--merged-voxel takes a length above 0, and needs --merged.");
  }
  return text ? parse_number(*text) : std::nullopt;
}

Settings survey_settings_from(const Invocation& invocation, std::vector<std::string>& notes) {
  const Settings given = settings_from(invocation);
  Settings used{.motion = given.motion,
                .axis = given.axis,
                .voxel = given.voxel,
                .time_limit = given.time_limit,
                .threads = given.threads};
  if (used != given) {
    notes.emplace_back(
        "Of the file's settings, a survey uses only motion, axis, voxel, time-limit and threads.");
  }
  return used;
}

/// The user constraints of --link come first, and still lack their poses.
surveying::Plan plan_from(const Invocation& invocation, std::span<const surveying::Input> inputs,
                          std::vector<std::string>& notes) {
  if (invocation.has("start") && invocation.has("ignore-poses")) {
    throw UsageError("Give --start or --ignore-poses, and not both.");
  }
  surveying::Plan plan{.settings = survey_settings_from(invocation, notes),
                       .ignores_poses = invocation.has("ignore-poses"),
                       .cleaning = survey_cleaning_from(invocation),
                       .control = control_from(invocation, inputs, notes)};
  if (const std::optional<std::string> reference = invocation.value("reference")) {
    plan.reference = scan_named(*reference, inputs, "reference");
  }
  for (const std::string flag : {"link", "drop"}) {
    for (const std::string& text : values_of(invocation, flag)) {
      plan.user_constraints.push_back(user_constraint_from(flag, text, inputs));
    }
  }
  surveying::check_plan(plan, inputs.size());
  return plan;
}

surveying::Outputs outputs_from(const Invocation& invocation,
                                std::vector<surveying::Input> inputs) {
  const surveying::Outputs outputs{.matrices = invocation.value("output").value_or(""),
                                   .moved = invocation.value("aligned").value_or(""),
                                   .extension = invocation.value("format").value_or(""),
                                   .merged = invocation.value("merged").value_or(""),
                                   .precision = precision_from(invocation),
                                   .merged_voxel = merged_voxel_from(invocation)};
  if (invocation.has("format")) {
    io::check_cloud_extension(outputs.moved / ("NAME." + outputs.extension));
  }
  std::vector<std::filesystem::path> paths = surveying::output_paths(outputs, inputs);
  if (const std::optional<std::string> report = invocation.value("report")) {
    reporting::check_extension(*report);
    client_details_from(invocation);
    paths.emplace_back(*report);
  }
  if (invocation.has("merged")) {
    io::check_cloud_extension(outputs.merged);
  }
  for (const std::string& link : values_of(invocation, "link")) {
    inputs.push_back({.path = matrix_file_in(link)});
  }
  for (const char* flag : {"control", "marks"}) {
    inputs.push_back({.path = invocation.value(flag).value_or("")});
  }
  surveying::check_paths(paths, inputs);
  surveying::make_folders(outputs);
  std::ranges::for_each(paths, io::check_writable);
  return outputs;
}

/// Names each scan that cannot take part. Throws FileError if too few can.
void report_unreadable(std::span<const surveying::Scan> scans, const surveying::Plan& plan) {
  std::size_t readable = 0;
  for (const surveying::Scan& scan : scans) {
    if (scan.error.empty()) {
      ++readable;
    } else {
      std::fprintf(stderr, "certalign-cli: %s\n", scan.error.c_str());
    }
  }
  if (readable < (plan.control.points.empty() ? 2 : 1)) {
    throw FileError("A survey needs two scans that can be read.");
  }
  if (plan.reference && !scans[*plan.reference].error.empty()) {
    throw FileError("The reference cannot be read. Choose another.");
  }
}

/// In `register`, the cleaning flags take a word for which clouds they mean. Here it may be left
/// out.
std::vector<std::string> scan_paths(const Invocation& invocation) {
  std::vector<std::string> paths = invocation.values.at("SCAN...");
  for (std::size_t at = 1; at < invocation.words.size(); ++at) {
    const std::string& word = invocation.words[at];
    if (io::is_one_of(invocation.words[at - 1], {"--remove-plane", "--remove-outliers"}) &&
        io::is_one_of(word, {"both", "all"})) {
      std::erase(paths, word);
    }
  }
  return paths;
}

void run_survey(const Invocation& invocation) {
  const Stopwatch clock;
  ProgressLine progress;
  const RunControl control([&](const Event& event) { progress.apply(event); }, invocation.stop);
  const std::vector<surveying::Input> inputs =
      surveying::inputs_in(scan_paths(invocation), control);
  std::vector<std::string> notes;
  surveying::Plan plan = plan_from(invocation, inputs, notes);
  const surveying::Outputs outputs = outputs_from(invocation, inputs);
  std::vector<Matrix4> matrices;
  for (const std::string& link : values_of(invocation, "link")) {
    matrices.push_back(io::read_written_matrix(matrix_file_in(link)));
  }

  surveying::Surveyor surveyor(surveying::read_scans(inputs, control));
  const std::vector<surveying::Scan>& scans = surveyor.scans();
  progress.clear();
  report_unreadable(scans, plan);
  for (std::size_t at = 0; at < matrices.size(); ++at) {
    plan.user_constraints[at].pose =
        pose_from_matrix(matrices[at], scans[plan.user_constraints[at].source].centroid);
  }
  if (const std::optional<std::string> start = invocation.value("start")) {
    plan.starts = surveying::read_starting_poses(*start, scans);
  }
  surveying::Survey survey = surveyor.run(plan, control);
  survey.seconds = clock.seconds();

  // A Stop that ended the search must not cancel the export, nor a full disk lose the result.
  const RunControl writing = control.cancelled() ? RunControl() : control;
  std::exception_ptr failure;
  try {
    std::ranges::copy(surveying::write_outputs(outputs, survey, scans, writing),
                      std::back_inserter(notes));
    if (const std::optional<std::string> report = invocation.value("report")) {
      reporting::write_survey(
          *report,
          {survey, scans, "certalign-cli " + flags::shell_command(invocation.words),
           io::printable(invocation.value("unit").value_or("")), client_details_from(invocation),
           plan.control.points},
          writing);
    }
  } catch (const Error&) {
    failure = std::current_exception();
  }
  progress.clear();
  print(invocation.has("json") ? surveying::survey_json(survey, scans, plan, notes)
                               : survey_summary(survey, scans, notes));
  if (failure) {
    std::rethrow_exception(failure);
  }
}

}  // namespace

Command survey_command() {
  Arguments settings = solver_flags(true);
  std::erase_if(settings, [](const Argument& flag) {
    return !io::is_one_of(flag.name,
                          {"settings", "motion", "axis", "voxel", "time-limit", "threads"});
  });
  for (Argument& flag : settings) {
    if (flag.name == "motion") {
      flag.help = "rigid, or axis for levelled scans. (default rigid)";
      flag.choices = {"rigid", "axis"};
    } else if (flag.name == "time-limit") {
      flag.help =
          "Searches for links this long if scans stay apart, and no longer. (seconds; by default "
          "only the likely links are tried)";
    }
  }
  Arguments report = report_flags();
  std::erase_if(report, [](const Argument& flag) { return flag.name == "within"; });
  const auto writable = io::writable_cloud_extensions();
  return {
      .name = "survey",
      .summary = "Puts many scans into one frame.",
      .arguments = joined(
          {{{.name = "SCAN...",
             .help = "Clouds, folders of clouds, and E57 or PTX files of several scans.",
             .required = true},
            {.name = "reference",
             .value_name = "SCAN",
             .help = "The scan that stays where it is, by path or by number from 1. (default the "
                     "first of each group)"},
            {.name = "link",
             .value_name = "A,B,MATRIX",
             .help = "Fixes the link from scan A onto scan B. May be repeated."},
            {.name = "drop", .value_name = "A,B", .help = "Drops a link. May be repeated."},
            {.name = "start",
             .value_name = "POSES",
             .help = "Starting poses, to be checked and refined: a folder with NAME.matrix.txt for "
                     "each scan, a .log trajectory or an .aln file."},
            {.name = "ignore-poses", .help = "Ignores the poses that the files state."},
            json_flag(),
            {.name = "output",
             .value_name = "FOLDER",
             .help = "Writes each scan's matrix, as NAME.matrix.txt.",
             .letter = 'o'},
            {.name = "aligned",
             .value_name = "FOLDER",
             .help = "Writes each scan moved, with all its fields."},
            {.name = "format",
             .value_name = "NAME",
             .help = "The extension of those files. (default each scan's own, or else ply)",
             .choices = {writable.begin(), writable.end()}},
            {.name = "merged",
             .value_name = "FILE",
             .help = "Writes the linked scans as one file. E57 keeps each scan and its pose."},
            {.name = "merged-voxel",
             .value_name = "V",
             .help = "Keeps one point of the merged cloud in each cube of this size."},
            precision_flag(),
            {.name = "control",
             .value_name = "FILE",
             .help = "A table of named points in a map frame: name, x, y, z, and perhaps role "
                     "(control or check) and sigma."},
            {.name = "marks",
             .value_name = "FILE",
             .help = "A table of where the scans saw those points: name, scan, x, y, z."},
            {.name = "crs",
             .value_name = "CODE",
             .help =
                 "The control points' coordinate system, such as EPSG:25832, for the files that "
                 "are written."}},
           survey_cleaning_flags(),
           report,
           settings}),
      .run = run_survey};
}

}  // namespace certalign::cli
