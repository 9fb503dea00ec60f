#include "engine/surveying/starting_poses.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/surveying/output/files.hpp"

namespace certalign::surveying {
namespace {

using Starts = std::vector<std::optional<Pose>>;

Starts starts_in_folder(const std::filesystem::path& folder, std::span<const Scan> scans) {
  std::vector<Input> inputs(scans.size());
  std::ranges::transform(scans, inputs.begin(), &Scan::input);
  const std::vector<std::string> stems = stems_of(inputs, nullptr);
  Starts starts(scans.size());
  for (std::size_t at = 0; at < scans.size(); ++at) {
    for (const char* ending : {".matrix.txt", ".txt"}) {
      const std::filesystem::path path = folder / (stems[at] + ending);
      std::error_code unknown;
      if (!starts[at] && std::filesystem::exists(path, unknown) &&
          !std::filesystem::equivalent(path, inputs[at].path, unknown)) {
        starts[at] = io::read_matrix(path, scans[at].centroid);
      }
    }
  }
  return starts;
}

/// Redwood's form has the scans in order, each under a line of three counts.
Starts starts_in_log(const io::PoseList& list, std::span<const Scan> scans) {
  if (list.row_count() != 5 * scans.size()) {
    throw FileError(list.name() + " has " + counted(list.row_count(), "line") +
                    ", and the poses of " + counted(scans.size(), "scan") +
                    " need five each: a header, and the four rows of a matrix.");
  }
  Starts starts;
  for (const Scan& scan : scans) {
    starts.emplace_back(list.pose_after(5 * starts.size(), scan.centroid));
  }
  return starts;
}

/// MeshLab's form has a count, and then each pose under the name of its file.
Starts starts_in_aln(const io::PoseList& list, std::span<const Scan> scans) {
  const std::uint64_t count = list.row_count() == 0 ? 0 : io::parse_count(list.row(0)).value_or(0);
  if (count == 0 || count > (list.row_count() - 1) / 5) {
    throw FileError(list.name() +
                    " should begin with the number of its poses, and have a file's name "
                    "and the four rows of a matrix for each.");
  }
  Starts starts(scans.size());
  for (std::size_t row = 1; row < 5 * count; row += 5) {
    const std::string& listed = list.row(row);
    const std::filesystem::path file = listed.substr(listed.find_last_of("/\\") + 1);
    for (std::size_t at = 0; at < scans.size(); ++at) {
      if (std::filesystem::path(scans[at].input.name).stem() == file.stem()) {
        starts[at] = list.pose_after(row, scans[at].centroid);
      }
    }
  }
  return starts;
}

}  // namespace

Starts read_starting_poses(const std::filesystem::path& path, std::span<const Scan> scans) {
  std::error_code unknown;
  Starts starts;
  if (std::filesystem::is_directory(path, unknown)) {
    starts = starts_in_folder(path, scans);
  } else {
    const io::PoseList list(path);
    starts =
        io::extension_of(path) == "aln" ? starts_in_aln(list, scans) : starts_in_log(list, scans);
  }
  if (std::ranges::none_of(starts, [](const auto& start) { return start.has_value(); })) {
    throw FileError(io::printable(path.string()) +
                    " has no matrix for any of the scans. A folder should hold NAME.matrix.txt for "
                    "the scan NAME, and an .aln file should name the scans' files.");
  }
  return starts;
}

}  // namespace certalign::surveying
