#include <algorithm>
#include <cstdio>

#include "app/cli/cleaning_flags.hpp"
#include "app/cli/flags.hpp"
#include "app/cli/layout.hpp"
#include "app/cli/progress_line.hpp"
#include "app/handover/handover.hpp"
#include "app/handover/survey_report.hpp"
#include "engine/base/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/surveying/output/files.hpp"
#include "engine/surveying/output/survey_json.hpp"
#include "engine/surveying/output/words.hpp"
#include "engine/surveying/starting_poses.hpp"
#include "engine/surveying/surveyor.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::cli {
namespace {

/// By its path, its name, or its number from one.
std::size_t scan_named(const std::string& word, std::span<const surveying::Input> inputs,
                       const std::string& flag) {
  std::vector<std::size_t> named;
  for (std::size_t at = 0; at < inputs.size(); ++at) {
    std::error_code unknown;
    if (inputs[at].name == word || std::filesystem::equivalent(word, inputs[at].path, unknown)) {
      named.push_back(at);
    }
  }
  const std::uint64_t number = io::parse_count(word).value_or(0);
  if (number >= 1 && number <= inputs.size()) {
    return number - 1;
  }
  if (named.size() != 1) {
    throw UsageError("--" + flag + " names " + io::excerpt(word) + ", which is " +
                     (named.empty() ? "none" : "more than one") +
                     " of the scans. Give a path, or a number from 1 to " +
                     std::to_string(inputs.size()) + ".");
  }
  return named.front();
}

/// "A,B" for --drop, and "A,B,MATRIX" for --link.
surveying::Ruling ruling_from(const std::string& flag, const std::string& text,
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

/// The rulings of --link come first, and still lack their poses.
surveying::Plan plan_from(const Invocation& invocation, std::span<const surveying::Input> inputs) {
  if (invocation.has("start") && invocation.has("ignore-poses")) {
    throw UsageError("Give --start or --ignore-poses, and not both.");
  }
  surveying::Plan plan{.settings = settings_from(invocation),
                       .ignores_poses = invocation.has("ignore-poses"),
                       .cleaning = survey_cleaning_from(invocation)};
  if (const std::optional<std::string> reference = invocation.value("reference")) {
    plan.reference = scan_named(*reference, inputs, "reference");
  }
  for (const std::string flag : {"link", "drop"}) {
    for (const std::string& text : values_of(invocation, flag)) {
      plan.rulings.push_back(ruling_from(flag, text, inputs));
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
                                   .precision = precision_from(invocation)};
  if (invocation.has("format")) {
    io::check_cloud_extension(outputs.moved / ("NAME." + outputs.extension));
  }
  std::vector<std::filesystem::path> paths = surveying::output_paths(outputs, inputs);
  if (const std::optional<std::string> report = invocation.value("report")) {
    handover::check_extension(*report);
    paths.emplace_back(*report);
  }
  if (invocation.has("merged")) {
    io::check_cloud_extension(outputs.merged);
  }
  for (const std::string& link : values_of(invocation, "link")) {
    inputs.push_back({.path = matrix_file_in(link)});
  }
  surveying::check_paths(paths, inputs);
  surveying::make_folders(outputs);
  std::ranges::for_each(paths, io::check_writable);
  return outputs;
}

std::string scan_table(const surveying::Survey& survey, std::span<const surveying::Scan> scans) {
  std::vector<std::vector<std::string>> rows{
      {"", "Scan", "Group", "Links", "Probability", "Error bar", ""}};
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const surveying::Placement& placement = survey.scans[at];
    const surveying::Group& group = survey.groups[placement.group];
    const auto links = std::ranges::count_if(survey.links, [at](const surveying::Link& link) {
      return link.used && (link.source == at || link.target == at);
    });
    std::string remark = group.frame == at ? "frame" : "";
    if (group.size == 1) {
      remark = scans[at].error.empty() ? "alone" : "not read";
    } else if (surveying::is_in_doubt(survey, placement)) {
      remark = "in doubt";
    } else if (surveying::has_left_stated_pose(survey, placement)) {
      remark = "moved";
    } else if (placement.hangs_on_one_link) {
      remark += remark.empty() ? "on a single link" : ", on a single link";
    }
    rows.push_back(
        {std::to_string(at + 1), io::printable(scans[at].input.name),
         std::to_string(placement.group + 1), std::to_string(links),
         group.size > 1 ? verify::probability_text(placement.probability.value_or(0.0)) : "-",
         placement.uncertainty ? rounded_text(placement.uncertainty->distance, 2) : "-", remark});
  }
  return tabulated(rows);
}

std::string survey_summary(const surveying::Survey& survey, std::span<const surveying::Scan> scans,
                           std::span<const std::string> notes) {
  std::string text = labelled("Result", surveying::headline_of(survey, scans) + ". " +
                                            surveying::summary_of(survey, scans)) +
                     "\n" + scan_table(survey, scans) + "\n";
  const auto worst = std::ranges::max_element(survey.loops, {}, [](const surveying::Loop& loop) {
    return loop.closes ? loop.misclosure : -1.0;
  });
  if (worst != survey.loops.end() && worst->closes) {
    text += labelled("Worst loop", surveying::loop_text(*worst) + " closes within " +
                                       rounded_text(worst->misclosure, 2) + " and " +
                                       rounded_text(worst->rotation_degrees, 2) + " degrees.");
  }
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const surveying::Placement& placement = survey.scans[at];
    if (surveying::is_in_doubt(survey, placement) ||
        surveying::has_left_stated_pose(survey, placement) ||
        (survey.groups[placement.group].size == 1 && scans[at].error.empty())) {
      text += labelled("Scan " + std::to_string(at + 1), placement.warning);
    }
  }
  for (const surveying::PossibleJoin& join : survey.joins) {
    text +=
        labelled("Join " + std::to_string(join.source + 1) + "," + std::to_string(join.target + 1),
                 "Possible, with a probability of " + verify::probability_text(join.probability) +
                     ". Its matrix is in --json, and --link takes it.");
  }
  for (const surveying::Link& link : survey.links) {
    if (link.used ? link.verdict != Verdict::clear && link.from != surveying::LinkOrigin::prediction
                  : link.pair_verdict == Verdict::clear) {
      text += labelled(
          "Link " + std::to_string(link.source + 1) + "," + std::to_string(link.target + 1),
          link.reason);
    }
  }
  text += labelled("Proved", surveying::proof_text(survey.groups[survey.main_group]));
  for (const std::string& note : notes) {
    text += labelled("Note", note);
  }
  return text + labelled("Time", rounded_text(survey.seconds) + " s, with " +
                                     counted(survey.searches, "pair") + " searched");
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
  if (readable < 2) {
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
  surveying::Plan plan = plan_from(invocation, inputs);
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
    plan.rulings[at].pose = pose_from_matrix(matrices[at], scans[plan.rulings[at].source].centroid);
  }
  if (const std::optional<std::string> start = invocation.value("start")) {
    plan.starts = surveying::read_starting_poses(*start, scans);
  }
  surveying::Survey survey = surveyor.run(plan, control);
  survey.seconds = clock.seconds();

  // A Stop that ended the search must not cancel the export, nor a full disk lose the result.
  const RunControl writing = control.cancelled() ? RunControl() : control;
  std::vector<std::string> notes;
  std::exception_ptr failure;
  try {
    notes = surveying::write_outputs(outputs, survey, scans, writing);
    if (const std::optional<std::string> report = invocation.value("report")) {
      handover::write_survey(
          *report,
          {survey, scans, "certalign-cli " + flags::shell_command(invocation.words),
           io::printable(invocation.value("unit").value_or(""))},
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
    return !io::is_one_of(flag.name, {"motion", "axis", "voxel", "time-limit", "threads"});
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
             .help = "Writes the linked scans as one cloud."},
            precision_flag()},
           survey_cleaning_flags(),
           report,
           settings}),
      .run = run_survey};
}

}  // namespace certalign::cli
