#include "tests/support/real/labelled_pair.hpp"

#include <algorithm>
#include <fstream>
#include <unordered_set>

#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"

namespace certalign::test {
namespace {

std::shared_ptr<const Cloud> cloud_in(const std::filesystem::path& path) {
  return std::make_shared<const Cloud>(io::read_cloud(data_folder() / path));
}

std::shared_ptr<const Cloud> moved_with_viewpoint(const Cloud& cloud, const Pose& pose) {
  const auto moved = std::make_shared<Cloud>(Cloud{.points = cloud.points,
                                                   .colours = cloud.colours,
                                                   .intensities = cloud.intensities,
                                                   .triangles = cloud.triangles});
  std::ranges::transform(moved->points, moved->points.begin(), pose);
  if (cloud.viewpoint) {
    moved->viewpoint = pose(*cloud.viewpoint);
  }
  return moved;
}

std::string cell_of(const TableRow& row, const char* column, const std::string& absent = {}) {
  return row.contains(column) ? row.at(column) : absent;
}

ErrorLimits limits_in(const TableRow& row) {
  const std::string distance =
      cell_of(row, "max_centroid_error", cell_of(row, "max_translation_error"));
  return {parse_number(cell_of(row, "max_rotation_error_deg")).value_or(0.0),
          parse_number(distance).value_or(0.0)};
}

/// The tables name one place or object in several ways.
std::string site_named(const std::string& name) {
  for (const auto& [part, site] : {std::pair("kitchen", "kitchen"),
                                   {"home", "home"},
                                   {"hotel", "hotel"},
                                   {"kitti", "kitti"},
                                   {"bun", "bunny"},
                                   {"dragon", "dragon"},
                                   {"nclt", "nclt"}}) {
    if (name.find(part) != std::string::npos) {
      return site;
    }
  }
  return name;
}

struct LogEntry {
  std::size_t first = 0;
  std::size_t second = 0;
  Pose pose;
};

std::vector<LogEntry> entries_of(const std::filesystem::path& path) {
  std::vector<LogEntry> entries;
  std::ifstream file(data_folder() / path);
  LogEntry entry;
  for (std::size_t count = 0; file >> entry.first >> entry.second >> count;) {
    Matrix4 matrix;
    for (int at = 0; at < 16; ++at) {
      file >> matrix(at / 4, at % 4);
    }
    entry.pose = {.rotation = nearest_rotation(matrix.topLeftCorner<3, 3>()),
                  .translation = matrix.topRightCorner<3, 1>()};
    entries.push_back(entry);
  }
  return entries;
}

/// A folder of sets/.
struct ScanSet {
  explicit ScanSet(const TableRow& row)
      : name(row.at("set")), limits(limits_in(row)), poses(entries_of(folder() / "poses.log")) {}

  std::filesystem::path folder() const { return std::filesystem::path("sets") / name; }
  std::filesystem::path scan(std::size_t number) const {
    return folder() / ("cloud_bin_" + std::to_string(number) + ".ply");
  }
  bool is_a_room() const { return name != "town"; }
  Pose pose_between(std::size_t source, std::size_t target) const {
    return poses[target].pose.inverse() * poses[source].pose;
  }

  Example example(const std::string& set, std::size_t source, const ScanSet& other,
                  std::size_t target, const std::optional<Pose>& truth) const {
    const std::string title =
        name + "/" + std::to_string(source) + " on " + other.name + "/" + std::to_string(target);
    return {set, site_named(name), title,
            [=, from = scan(source), to = other.scan(target), right = limits,
             wrong = ErrorLimits{25.0, is_a_room() ? 0.8 : 5.0}] {
              LabelledPair pair{cloud_in(from), cloud_in(to), truth, right, wrong};
              pair.move_source({.rotation = random_for(title).rotation()});
              return pair;
            }};
  }

  std::string name;
  ErrorLimits limits;
  std::vector<LogEntry> poses;
};

/// The pairs of a room's scans that occupy no common cube of 30 cm.
std::vector<Example> pairs_without_overlap(const ScanSet& set) {
  std::vector<std::unordered_set<std::uint64_t>> cubes(set.poses.size());
  for (std::size_t scan = 0; scan < cubes.size(); ++scan) {
    for (const Vector3& point : io::read_cloud(data_folder() / set.scan(scan)).points) {
      cubes[scan].insert(surface::hash_of(surface::key_at(set.poses[scan].pose(point) / 0.3)));
    }
  }
  std::vector<Example> examples;
  for (std::size_t source = 0; source < cubes.size(); ++source) {
    for (std::size_t target = 0; target < source; ++target) {
      if (std::ranges::none_of(cubes[source],
                               [&](std::uint64_t cube) { return cubes[target].contains(cube); })) {
        examples.push_back(set.example("no overlap", source, set, target, std::nullopt));
      }
    }
  }
  return examples;
}

void add_room(std::vector<Example>& examples, const ScanSet& set, std::span<const ScanSet> all) {
  for (const auto& [name, log] : {std::pair("3DMatch", "gt.log"), {"3DLoMatch", "gt_low.log"}}) {
    for (const auto& [target, source, pose] : entries_of(set.folder() / log)) {
      examples.push_back(set.example(name, source, set, target, pose));
    }
  }
  const std::vector<Example> apart = pairs_without_overlap(set);
  for (const std::uint32_t at : sample_indices(apart.size(), 90)) {
    examples.push_back(apart[at]);
  }
  Random random = random_for(set.name);
  for (int count = 0; count < 25;) {
    const ScanSet& other = all[random.index(all.size())];
    if (other.is_a_room() && site_named(other.name) != site_named(set.name)) {
      const std::size_t source = random.index(set.poses.size());
      examples.push_back(
          set.example("two rooms", source, other, random.index(other.poses.size()), std::nullopt));
      ++count;
    }
  }
}

}  // namespace

Label LabelledPair::label_of(const Pose& pose) const {
  const auto is_within = [&](const ErrorLimits& limits) {
    return truth && to_degrees(angle_between(pose.rotation, truth->rotation)) <= limits.degrees &&
           (pose(anchor) - (*truth)(anchor)).norm() <= limits.distance;
  };
  if (is_within(right_within)) {
    return Label::right;
  }
  return is_within(wrong_beyond) ? Label::between : Label::wrong;
}

bool LabelledPair::is_right(const Report& report) const {
  const auto fits = [this](const Pose& pose) { return label_of(pose) == Label::right; };
  return fits(report.final_pose) ||
         (symmetric && report.assessment.verdict == Verdict::ambiguous &&
          std::ranges::any_of(report.candidates, fits, &Candidate::pose));
}

void LabelledPair::move_source(const Pose& pose) {
  source = moved_with_viewpoint(*source, pose);
  anchor = pose(anchor);
  if (truth) {
    truth = *truth * pose.inverse();
  }
}

void LabelledPair::move_target(const Pose& pose) {
  target = moved_with_viewpoint(*target, pose);
  if (truth) {
    truth = pose * *truth;
  }
}

LabelledPair pair_in(const TableRow& row) {
  LabelledPair pair{.source = cloud_in(row.at("source")),
                    .target = cloud_in(row.at("target")),
                    .right_within = limits_in(row),
                    .motion = motion_named(cell_of(row, "motion", "rigid")),
                    .symmetric = cell_of(row, "symmetric") == "yes"};
  if (row.at("truth") != "none") {
    pair.truth = io::read_matrix(data_folder() / row.at("truth"));
  }
  if (row.contains("max_centroid_error")) {
    pair.anchor = centroid(pair.source->points);
  }
  return pair;
}

std::vector<Example> table_examples() {
  std::vector<Example> examples;
  for (const char* table : {"scans.tsv", "field.tsv"}) {
    for (const TableRow& row : data_table(table)) {
      examples.push_back({table, site_named(cell_of(row, "site", row.at("name"))), row.at("name"),
                          [row] { return pair_in(row); }});
    }
  }
  return examples;
}

std::vector<Example> survey_examples() {
  std::vector<Example> examples;
  const std::vector<TableRow> rows = data_table("surveys.tsv");
  for (const TableRow& from : rows) {
    for (const TableRow& to : rows) {
      if (from.at("survey") != to.at("survey") || from.at("scan") <= to.at("scan")) {
        continue;
      }
      const auto load = [from, to] {
        const auto source = cloud_in(from.at("scan"));
        // The table's limits are for a whole survey's accuracy, and not for telling poses apart.
        return LabelledPair{.source = source,
                            .target = cloud_in(to.at("scan")),
                            .truth = io::read_matrix(data_folder() / to.at("pose")).inverse() *
                                     io::read_matrix(data_folder() / from.at("pose")),
                            .right_within = {5.0, 0.1 * extent_of(source->points).radius},
                            .anchor = centroid(source->points)};
      };
      examples.push_back({"surveys.tsv", site_named(from.at("survey")),
                          from.at("scan") + " on " + to.at("scan"), load});
    }
  }
  return examples;
}

std::vector<Example> set_examples() {
  std::vector<ScanSet> sets;
  for (const TableRow& row : data_table("sets.tsv")) {
    sets.emplace_back(row);
  }
  std::vector<Example> examples;
  for (const ScanSet& set : sets) {
    if (set.is_a_room()) {
      add_room(examples, set, sets);
      continue;
    }
    for (std::size_t source = 0; source < set.poses.size(); ++source) {
      for (std::size_t target = 0; target < source; ++target) {
        examples.push_back(set.example(source - target == 1 ? "town" : "town, far apart", source,
                                       set, target, set.pose_between(source, target)));
      }
    }
  }
  return examples;
}

std::vector<std::pair<std::filesystem::path, Pose>> scans_of_set(const TableRow& row) {
  const ScanSet set(row);
  std::vector<std::pair<std::filesystem::path, Pose>> scans;
  for (const LogEntry& entry : set.poses) {
    scans.emplace_back(data_folder() / set.scan(scans.size()), entry.pose);
  }
  return scans;
}

Random random_for(const std::string& name) {
  std::uint64_t seed = 0;
  for (const char letter : name) {
    seed = 131 * seed + static_cast<unsigned char>(letter);
  }
  return Random(seed);
}

}  // namespace certalign::test
