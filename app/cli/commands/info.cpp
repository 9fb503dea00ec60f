#include "app/cli/flags.hpp"
#include "app/cli/job.hpp"
#include "app/cli/layout.hpp"
#include "engine/base/text.hpp"
#include "engine/io/file_kind.hpp"
#include "engine/io/records/field_values.hpp"
#include "engine/io/reports/report_json.hpp"

namespace certalign::cli {
namespace {

std::string corner_text(const Vector3& corner) {
  constexpr int digits = 12;
  const auto text = [](double value) { return rounded_text(value, digits); };
  return text(corner.x()) + " " + text(corner.y()) + " " + text(corner.z());
}

/// What only some files have.
std::string original_text(const Cloud& cloud) {
  const io::Original& original = *cloud.original;
  std::vector<std::string> fields;
  for (const io::NamedValue& value : io::named_values(cloud)) {
    fields.push_back(value.name);
  }
  std::string text = fields.empty() ? "" : labelled("Fields", listed(fields, "and"));
  if (original.grid) {
    text += labelled(
        "Grid", count_text(original.grid->front()) + " by " + count_text(original.grid->back()));
  }
  if (!original.system.empty()) {
    text += labelled("System", original.system.name());
  }
  if (cloud.viewpoint) {
    text += labelled("Scanner", corner_text(*cloud.viewpoint));
  }
  for (std::size_t scan = 0; scan < original.scans.size(); ++scan) {
    text += labelled("Scan " + std::to_string(scan + 1), original.scans[scan]);
  }
  for (const std::string& note : original.notes) {
    text += labelled("Note", note);
  }
  return text;
}

std::string cloud_text(const Cloud& cloud) {
  const Box3 box = bounding_box(cloud.points);
  const std::vector<std::string> attributes = io::attribute_names(cloud);
  return labelled("Points", count_text(cloud.size())) +
         labelled("Dropped", io::dropped_text(cloud)) +
         (cloud.triangles.empty() ? ""
                                  : labelled("Triangles", count_text(cloud.triangles.size()))) +
         labelled("Attributes", attributes.empty() ? "none" : listed(attributes, "and")) +
         labelled("Minimum", corner_text(box.min())) + labelled("Maximum", corner_text(box.max())) +
         original_text(cloud);
}

void run_info(const Invocation& invocation) {
  Job job(invocation);
  const auto cloud = job.cloud("FILE");
  if (invocation.has("json")) {
    job.print(io::cloud_json(*cloud));
    return;
  }
  job.print(cloud_text(*cloud));
  const io::FileKind kind = io::kind_of_file(*invocation.value("FILE"));
  if (kind == io::FileKind::matrix) {
    job.print(labelled("Note", "The rows look like a matrix, for --pose or --truth."));
  } else if (kind == io::FileKind::pairs) {
    job.print(labelled(
        "Note", "The rows look like correspondences, for 'solve'. These are their sources."));
  }
}

}  // namespace

Command info_command() {
  return {.name = "info",
          .summary = "Reads a cloud and describes it.",
          .arguments = {{.name = "FILE", .help = "The cloud.", .required = true},
                        columns_flag("columns", "x,y,z"),
                        scan_flag("scan", "the file"),
                        json_flag()},
          .run = run_info};
}

}  // namespace certalign::cli
