#include "engine/surveying/starting_poses.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/reading.hpp"
#include "engine/io/text/line_reader.hpp"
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

/// A file that lists poses, each as a line that names it and the four rows of a matrix.
class PoseList {
 public:
  explicit PoseList(const std::filesystem::path& path) : name_(io::printable(path.string())) {
    io::reading(path, {}, [this](io::InputFile& file) {
      io::LineReader lines(file);
      while (const std::optional<std::string_view> line = lines.next()) {
        if (const std::string_view text = io::trimmed(*line); !text.starts_with('#')) {
          rows_.emplace_back(lines.line_number(), text);
        }
      }
    });
  }

  /// Redwood's form has the scans in order, each under a line of three counts.
  Starts as_log(std::span<const Scan> scans) const {
    if (rows_.size() != 5 * scans.size()) {
      throw FileError(name_ + " has " + counted(rows_.size(), "line") + ", and the poses of " +
                      counted(scans.size(), "scan") +
                      " need five each: a header, and the four rows of a matrix.");
    }
    Starts starts;
    for (const Scan& scan : scans) {
      starts.emplace_back(pose_at(5 * starts.size(), scan));
    }
    return starts;
  }

  /// MeshLab's form has a count, and then each pose under the name of its file.
  Starts as_aln(std::span<const Scan> scans) const {
    const std::uint64_t count = rows_.empty() ? 0 : io::parse_count(rows_[0].second).value_or(0);
    if (count == 0 || count > (rows_.size() - 1) / 5) {
      throw FileError(name_ +
                      " should begin with the number of its poses, and have a file's name "
                      "and the four rows of a matrix for each.");
    }
    Starts starts(scans.size());
    for (std::size_t row = 1; row < 5 * count; row += 5) {
      const std::string& listed = rows_[row].second;
      const std::filesystem::path file = listed.substr(listed.find_last_of("/\\") + 1);
      for (std::size_t at = 0; at < scans.size(); ++at) {
        if (std::filesystem::path(scans[at].input.name).stem() == file.stem()) {
          starts[at] = pose_at(row, scans[at]);
        }
      }
    }
    return starts;
  }

 private:
  Pose pose_at(std::size_t header, const Scan& scan) const {
    std::string matrix;
    for (std::size_t row = 1; row < 5; ++row) {
      matrix += rows_[header + row].second + "\n";
    }
    try {
      return io::parse_matrix(matrix, scan.centroid);
    } catch (const Error& error) {
      throw FileError(name_ + ", in the entry at line " + std::to_string(rows_[header].first) +
                      ": " + error.what());
    }
  }

  std::string name_;
  std::vector<std::pair<std::size_t, std::string>> rows_;  ///< With their line numbers.
};

}  // namespace

Starts read_starting_poses(const std::filesystem::path& path, std::span<const Scan> scans) {
  std::error_code unknown;
  Starts starts;
  if (std::filesystem::is_directory(path, unknown)) {
    starts = starts_in_folder(path, scans);
  } else {
    const PoseList list(path);
    starts = io::extension_of(path) == "aln" ? list.as_aln(scans) : list.as_log(scans);
  }
  if (std::ranges::none_of(starts, [](const auto& start) { return start.has_value(); })) {
    throw FileError(io::printable(path.string()) +
                    " has no matrix for any of the scans. A folder should hold NAME.matrix.txt for "
                    "the scan NAME, and an .aln file should name the scans' files.");
  }
  return starts;
}

}  // namespace certalign::surveying
