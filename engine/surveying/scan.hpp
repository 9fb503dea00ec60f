#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/io/read_options.hpp"
#include "engine/io/records/coordinate_system.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::surveying {

/// Where one scan's points are.
struct Input {
  std::string name;  ///< For people: "hall.ply", or "site.e57: North".
  std::string path;
  io::ReadOptions options;
  std::shared_ptr<const Cloud> cloud;  ///< In the place of a file.
};

/// What is kept of a scan while its full cloud is not in memory.
struct Scan {
  Input input;
  std::size_t points = 0;  ///< Of the full cloud, as is the next.
  Vector3 centroid = Vector3::Zero();
  std::shared_ptr<const Cloud> sample;  ///< At most `most_sampled` of its own points.
  double voxel = 0.0;                   ///< What would suit it alone.
  io::CoordinateSystem system;
  std::string error;  ///< Why it cannot take part. Then there is no sample.
};

inline constexpr std::size_t most_sampled = 100'000;

/// The scans that paths stand for. A folder gives its clouds by name, without those of the folders
/// within it, and an E57 or PTX file gives each of its scans. Throws FileError for a folder that
/// cannot be listed or holds no cloud, and Cancelled.
std::vector<Input> inputs_in(std::span<const std::string> paths, const RunControl& control = {});

/// By its path, its name, or its number from one. Throws UsageError, whose message says what is
/// wrong with `word` and can follow a verb: "'x', which is none of the scans. ...".
std::size_t scan_named(const std::string& word, std::span<const Input> inputs);

/// Throws what `io::read_cloud` does.
std::shared_ptr<const Cloud> read_whole(const Input& input, const RunControl& control);

/// The same, and throws FileError if the file no longer has the points that were surveyed.
std::shared_ptr<const Cloud> read_again(const Scan& scan, const RunControl& control);

/// Reads one full cloud at a time. A scan that fails has its `error`. Stop throws Cancelled.
std::vector<Scan> read_scans(std::span<const Input> inputs, const RunControl& control = {});

/// Puts "scan2" before "scan10".
bool comes_before(std::string_view one, std::string_view other);

}  // namespace certalign::surveying
