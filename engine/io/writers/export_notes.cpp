#include "engine/io/writers/export_notes.hpp"

#include <algorithm>
#include <set>

#include "engine/base/text.hpp"
#include "engine/io/records/field_values.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/precision.hpp"

namespace certalign::io {

namespace {

std::string short_list(std::vector<std::string> items) {
  constexpr std::size_t most = 40;
  if (const std::size_t size = items.size(); size > most + 1) {
    items.resize(most);
    items.push_back(count_text(size - most) + " more");
  }
  return listed(items, "and");
}

/// Whether the names hold this one with y and z in the place of a first or last x.
bool heads_a_vector(const std::string& name, const std::set<std::string>& names) {
  const auto has_siblings = [&](std::size_t at) {
    return name[at] == 'x' && names.contains(std::string(name).replace(at, 1, "y")) &&
           names.contains(std::string(name).replace(at, 1, "z"));
  };
  return has_siblings(0) || has_siblings(name.size() - 1);
}

/// The fields that hold directions, places or sizes which only their own program can move.
std::vector<std::string> unmoved_fields(const CloudExport& job) {
  const Original* original = records_of(job.cloud);
  std::set<std::string> names;
  for (const NamedValue& value : named_values(job.cloud)) {
    if (!original->roles.normal || std::ranges::count(*original->roles.normal, value.field) == 0) {
      names.insert(lower_case(value.name));
    }
  }
  std::vector<std::string> unmoved;
  for (const std::string& name : names) {
    if (heads_a_vector(name, names)) {
      unmoved.push_back("the vector that begins with " + excerpt(name));
    }
  }
  if (names.contains("rot_0") && names.contains("rot_3")) {
    unmoved.emplace_back("the splats' orientations (rot_0 to rot_3)");
  }
  if (names.contains("f_rest_0")) {
    unmoved.emplace_back("the splats' colours by direction (f_rest)");
  }
  if (job.pose.scale != 1.0 && (names.contains("scale_0") || names.contains("radius"))) {
    unmoved.emplace_back("the splats' sizes");
  }
  return unmoved;
}

void note_system(CloudExport& job) {
  const CoordinateSystem own = system_of(job.cloud);
  const CoordinateSystem wanted = job.system();
  if (!is_one_of(extension_of(job.path), {"las", "laz", "e57"}) && !wanted.empty()) {
    job.lost.push_back("the coordinate system (" + wanted.name() + ")");
  } else if (wanted.empty() && !own.empty()) {
    job.notes.push_back(
        "It has no coordinate system, since the target has none. The source's was " + own.name() +
        ".");
  } else if (!job.options.system && !own.empty() && job.pose != Pose()) {
    job.notes.push_back("It keeps its coordinate system (" + own.name() +
                        "), since no target was given.");
  }
}

void note_rounding(CloudExport& job) {
  if (job.options.precision != Precision::floats ||
      !is_one_of(extension_of(job.path), {"ply", "pcd", "npy", "e57"}) ||
      floats_suffice(job.cloud, job.pose, job.control)) {
    return;
  }
  job.notes.push_back("Floats hold these coordinates in steps of up to " +
                      rounded_text(float_step_of(job.cloud, job.pose)) + ".");
}

}  // namespace

std::vector<std::string> export_notes(CloudExport& job) {
  note_system(job);
  note_rounding(job);
  for (const AddedField& field : job.options.added) {
    if (is_one_of(extension_of(job.path), {"obj", "stl"})) {
      job.lost.push_back("the field " + excerpt(field.name));
    }
  }
  const Original* original = job.cloud.original.get();
  if (original != nullptr && job.pose != Pose() && extension_of(job.path) != "e57") {
    std::vector<std::string> unmoved = unmoved_fields(job);
    if (extension_of(job.path) == "ply") {
      unmoved.insert(unmoved.end(), original->unmoved_parts.begin(), original->unmoved_parts.end());
    }
    if (!unmoved.empty()) {
      job.notes.push_back("Not moved with the points: " + short_list(unmoved) + ".");
    }
    if (const auto& normal = original->roles.normal; normal && original->roles_are_guessed) {
      job.notes.push_back("Columns " + count_text(normal->front() + 1) + " to " +
                          count_text(normal->back() + 1) +
                          " have length one, so they were turned as normals.");
    }
  }
  if (!job.lost.empty()) {
    job.notes.insert(job.notes.begin(),
                     "Left out, for want of a place in this format: " + short_list(job.lost) + ".");
  }
  for (std::string& note : job.notes) {
    note.insert(0, printable(job.path.filename().string()) + ": ");
  }
  return job.notes;
}

}  // namespace certalign::io
