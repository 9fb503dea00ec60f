#include "app/cli/flags.hpp"
#include "app/cli/job.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/pipeline/given_pose.hpp"

namespace certalign::cli {

namespace {

void run_compare(const Invocation& invocation) {
  const Settings settings = settings_from(invocation);
  Job job(invocation);
  const Matrix4 matrix = invocation.has("pose") ? io::read_written_matrix(*invocation.value("pose"))
                                                : Matrix4::Identity();
  const auto [source, target] = job.clouds(settings.threads);
  Report report =
      pipeline::compare_clouds(source, target, pose_from_matrix(matrix, centroid(source->points)),
                               settings, job.inquiry(), job.control(), job.changes());
  if (const auto note =
          io::note_on_making_exact(matrix, report.final_pose, bounding_box(source->points))) {
    report.solution.notes.push_back(*note);
  }
  job.describe_files(report, *source, *target);
  job.deliver(std::move(report), source, target);
}

}  // namespace

Command compare_command() {
  Arguments settings = solver_flags(true);
  std::erase_if(settings, [](const Argument& flag) {
    return flag.name != "voxel" && flag.name != "threads";
  });
  return {.name = "compare",
          .summary = "Measures how far one cloud lies from another's surface, with no search.",
          .arguments = joined(
              {{{.name = "SOURCE", .help = "The cloud that is measured.", .required = true},
                {.name = "TARGET",
                 .help = "The cloud or mesh that it is measured against.",
                 .required = true},
                {.name = "pose", .value_name = "MATRIX", .help = "Moves the source by this first."},
                {.name = "max-distance",
                 .value_name = "NUMBER",
                 .help = "Points farther off fail any tolerance. Without it they are measured, and "
                         "only the median, mean, RMS and 95% end at two voxels. (file units)"},
                json_flag(),
                force_flag()},
               settings,
               report_flags(),
               comparison_flags(),
               two_cloud_flags()}),
          .run = run_compare};
}

}  // namespace certalign::cli
