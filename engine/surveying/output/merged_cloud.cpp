#include "engine/surveying/output/merged_cloud.hpp"

#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/io/clouds/merged_file.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::surveying {

std::vector<std::string> write_merged(const Outputs& outputs, const Survey& survey,
                                      std::span<const Scan> scans, const RunControl& control) {
  io::MergeOptions options{
      .write = {system_of_group(survey, scans, survey.main_group), outputs.precision},
      .voxel = outputs.merged_voxel,
      .floats_suffice = true};
  std::vector<io::PosedScan> members;
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const Scan& scan = scans[at];
    const Pose& pose = survey.scans[at].pose;
    if (survey.scans[at].group == survey.main_group && scan.sample) {
      members.push_back({scan.input.name, at + 1, pose,
                         [&scan, &control] { return read_again(scan, control.silent()); }});
      // A float's step at the farthest point is then below a thousandth of a voxel.
      options.floats_suffice = options.floats_suffice &&
                               std::ranges::all_of(scan.sample->points, [&](const auto& point) {
                                 return pose(point).norm() < 8000.0 * scan.voxel;
                               });
    }
  }
  const std::string frame = io::printable(scans[survey.groups[survey.main_group].frame].input.name);
  if (members.empty()) {
    throw FileError("Cannot write " + io::printable(outputs.merged.string()) + ": its only scan, " +
                    frame + ", could not be used.");
  }
  std::vector<std::string> notes = io::write_merged_file(outputs.merged, members, options, control);
  if (members.size() < scans.size()) {
    notes.push_back("The merged cloud leaves out " +
                    counted(scans.size() - members.size(), "scan") + " that the frame of " + frame +
                    " does not hold.");
  }
  return notes;
}

io::CoordinateSystem system_of_group(const Survey& survey, std::span<const Scan> scans,
                                     std::size_t group) {
  const Group& own = survey.groups[group];
  return own.map_system ? io::CoordinateSystem{*own.map_system} : scans[own.frame].system;
}

}  // namespace certalign::surveying
