#include <algorithm>
#include <iterator>

#include "app/cli/flags.hpp"
#include "app/cli/job.hpp"
#include "app/cli/layout.hpp"
#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/records/original.hpp"
#include "engine/io/reports/report_json.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::cli {

namespace {

void run_apply(const Invocation& invocation) {
  const std::string output = *invocation.value("output");
  io::check_cloud_extension(output);
  Job job(invocation);
  const Matrix4 matrix = io::read_written_matrix(*invocation.value("pose"));
  io::WriteOptions options{.precision = precision_from(invocation)};
  if (invocation.has("target")) {
    options.system = io::system_of(*job.cloud("target", "target-"));
  }
  const auto cloud = job.cloud("CLOUD");
  const Pose pose = pose_from_matrix(matrix, centroid(cloud->points));
  std::vector<std::string> notes = io::write_cloud(output, *cloud, pose, job.control(), options);
  if (const auto note = io::note_on_making_exact(matrix, pose, bounding_box(cloud->points))) {
    notes.push_back(*note);
  }
  std::ranges::copy(cloud->original->notes, std::back_inserter(notes));
  if (invocation.has("json")) {
    job.print(io::export_json(*cloud, notes));
    return;
  }
  job.print(labelled("Moved", counted(cloud->size(), "point") + ", into " + io::printable(output)));
  for (const std::string& note : notes) {
    job.print(labelled("Note", note));
  }
}

}  // namespace

Command apply_command() {
  return {.name = "apply",
          .summary = "Moves a cloud by a matrix, and writes it whole.",
          .arguments = {{.name = "CLOUD", .help = "The cloud to move.", .required = true},
                        {.name = "pose",
                         .value_name = "MATRIX",
                         .help = "The 4x4 matrix, or a JSON report.",
                         .required = true},
                        {.name = "output",
                         .value_name = "FILE",
                         .help = "The moved cloud. Its extension chooses the format.",
                         .required = true,
                         .letter = 'o'},
                        {.name = "target",
                         .value_name = "FILE",
                         .help = "A cloud in the frame that the matrix leads to. The output gets "
                                 "its coordinate system."},
                        precision_flag(),
                        columns_flag("columns", "x,y,z"),
                        scan_flag("scan", "the cloud"),
                        json_flag(),
                        force_flag()},
          .run = run_apply};
}

}  // namespace certalign::cli
