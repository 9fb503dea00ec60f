#include <algorithm>
#include <cstdio>

#include "app/cli/cleaning_flags.hpp"
#include "app/cli/flags.hpp"
#include "app/cli/job.hpp"
#include "engine/base/errors.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/pipeline/given_pose.hpp"

namespace certalign::cli {
namespace {

void run_register(const Invocation& invocation) {
  const Settings settings = settings_from(invocation);
  if (invocation.has("columns") && !invocation.has("pairs")) {
    std::fputs(
        "certalign-cli: --columns is ignored without --pairs. For the clouds, use "
        "--source-columns and --target-columns.\n",
        stderr);
  }
  if (invocation.has("start") && invocation.has("pairs")) {
    throw UsageError("Give either --start or --pairs: a starting pose takes the place of solving.");
  }
  const bool finds_stable = invocation.value("stable") == "auto";
  if (invocation.has("stable") && !finds_stable && !invocation.has("start")) {
    throw UsageError(
        "--stable needs --start. Register the whole clouds first, and give that matrix. Or use "
        "--stable auto.");
  }
  const std::array cleanings{cleaning_from(invocation, "source"),
                             cleaning_from(invocation, "target")};
  Job job(invocation);
  const std::optional<Matrix4> start =
      invocation.has("start") ? std::optional(io::read_written_matrix(*invocation.value("start")))
                              : std::nullopt;
  const auto [whole_source, whole_target] = job.clouds(settings.threads);
  std::vector<std::string> notes;
  const auto source = cleaned(whole_source, cleanings[0], "source", job.control(), notes);
  const auto target = cleaned(whole_target, cleanings[1], "target", job.control(), notes);
  Report report;
  if (start) {
    const Pose pose = pose_from_matrix(*start, centroid(source->points));
    report = (invocation.has("stable") && !finds_stable
                  ? pipeline::register_on_part(source, job.cloud("stable", "stable-"), target, pose,
                                               settings, job.control())
                  : pipeline::register_from(source, target, pose, settings, job.control()))
                 .report;
  } else if (invocation.has("pairs")) {
    report =
        pipeline::register_with_pairs(source, target, job.pairs("pairs"), settings, job.control())
            .report;
  } else {
    report = pipeline::register_clouds(source, target, settings, job.control()).report;
  }
  if (finds_stable && !job.control().cancelled()) {
    const double before = report.seconds.total;
    report = pipeline::register_on_stable_part(source, target, report.final_pose, settings,
                                               job.control())
                 .report;
    report.seconds.total += before;
  }
  if (std::ranges::any_of(std::array{"within", "distances", "volume", "up"},
                          [&](const char* flag) { return invocation.has(flag); })) {
    report = pipeline::with_comparison(std::move(report), whole_source, whole_target, job.inquiry(),
                                       job.control().cancelled() ? RunControl() : job.control(),
                                       job.changes());
  }
  std::ranges::copy(notes, std::back_inserter(report.solution.notes));
  job.describe_files(report, *whole_source, *whole_target);
  job.deliver(std::move(report), whole_source, whole_target);
}

}  // namespace

Command register_command() {
  return {.name = "register",
          .summary = "Finds the pose that puts one cloud onto another.",
          .arguments =
              joined({{{.name = "SOURCE", .help = "The cloud to move.", .required = true},
                       {.name = "TARGET", .help = "The cloud that stays.", .required = true}},
                      solver_flags(true),
                      cleaning_flags(),
                      run_flags(),
                      {save_pairs_flag(),
                       aligned_flag(),
                       precision_flag(),
                       truth_flag(),
                       {.name = "pairs",
                        .value_name = "FILE",
                        .help = "Solves these correspondences in place of matching the clouds."},
                       {.name = "start",
                        .value_name = "MATRIX",
                        .help = "Refines and verifies this 4x4 pose, and runs no solver."},
                       {.name = "stable",
                        .value_name = "FILE|auto",
                        .help = "Refines on a part of the source alone: the points of a file, "
                                "with --start, or the part that proves to be unchanged."},
                       columns_flag("columns", "the correspondences' sx,sy,sz,tx,ty,tz")},
                      two_cloud_flags(),
                      report_flags(),
                      comparison_flags()}),
          .run = run_register};
}

}  // namespace certalign::cli
