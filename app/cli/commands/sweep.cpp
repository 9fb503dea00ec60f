#include "engine/experiment/sweep.hpp"

#include "app/cli/flags.hpp"
#include "app/cli/job.hpp"
#include "app/cli/layout.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/reports/report_json.hpp"

namespace certalign::cli {
namespace {

Parameter sweep_steps() {
  return {.name = "steps",
          .help = "How many thresholds, in equal ratios.",
          .kind = ParameterKind::integer,
          .default_text = std::to_string(experiment::SweepRange().steps),
          .minimum = 2.0,
          .maximum = 1000.0};
}

std::string sweep_text(const experiment::Sweep& sweep) {
  std::vector<std::vector<std::string>> rows{
      {"threshold", "inliers", "drift", "degrees", "status", "verdict"}};
  for (const experiment::SweepStep& step : sweep.steps) {
    const Report& report = step.report;
    rows.push_back({rounded_text(report.threshold, 4), count_text(report.support.inliers.size()),
                    rounded_text(step.drift), rounded_text(step.drift_degrees),
                    std::string(name_of(report.solution.status)),
                    std::string(name_of(report.assessment.verdict))});
  }
  if (!sweep.stable) {
    return tabulated(rows) + "\nNo range of these thresholds gives one clear pose.\n";
  }
  const auto threshold_at = [&](std::size_t step) { return rows[step + 1].front(); };
  return tabulated(rows) + "\nThe pose is stable from " + threshold_at(sweep.stable->first) +
         " to " + threshold_at(sweep.stable->last) + ". Try --threshold " +
         threshold_at(sweep.stable->suggested) + ".\n";
}

void run_sweep(const Invocation& invocation) {
  const Settings settings = settings_from(invocation);
  const Parameter& threshold = common_parameter("threshold");
  const Parameter steps = sweep_steps();
  const experiment::SweepRange range{.from = threshold.number_from(*invocation.value("from")),
                                     .to = threshold.number_from(*invocation.value("to")),
                                     .steps = static_cast<int>(steps.number_from(
                                         invocation.value("steps").value_or(steps.default_text)))};
  Job job(invocation);
  const experiment::Sweep sweep =
      experiment::sweep_thresholds(job.pairs("PAIRS"), settings, range, job.control());
  std::vector<Report> reports;
  for (const experiment::SweepStep& step : sweep.steps) {
    reports.push_back(step.report);
  }
  job.print(invocation.has("json") ? io::reports_json(reports) : sweep_text(sweep));
  if (const std::optional<std::string> path = invocation.value("output")) {
    if (!sweep.stable) {
      throw NoPoseError("The pose is stable nowhere, so no matrix was written.");
    }
    io::write_matrix(*path, reports[sweep.stable->suggested].final_pose);
  }
}

}  // namespace

Command sweep_command() {
  Arguments settings = solver_flags(false);
  std::erase_if(settings, [](const Argument& flag) { return flag.name == "threshold"; });
  return {
      .name = "sweep",
      .summary =
          "Solves correspondences over a range of thresholds, and finds where the pose is stable.",
      .arguments = joined(
          {{{.name = "from",
             .value_name = "NUMBER",
             .help = "The first threshold.",
             .required = true},
            {.name = "to", .value_name = "NUMBER", .help = "The last threshold.", .required = true},
            argument_of(flags::flag_of(sweep_steps()))},
           pair_file_arguments(),
           settings,
           result_flags()}),
      .run = run_sweep};
}

}  // namespace certalign::cli
