#include "engine/io/clouds/merged_file.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/formats/e57/e57_writer.hpp"
#include "engine/io/records/record_keeper.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/writers/export_columns.hpp"
#include "engine/io/writers/export_notes.hpp"
#include "engine/io/writers/precision.hpp"
#include "engine/io/writers/writers.hpp"
#include "engine/surface/downsampling/voxel_grid.hpp"

namespace certalign::io {
namespace {

class VoxelFilter {
 public:
  explicit VoxelFilter(std::optional<double> voxel) : voxel_(voxel) {}

  /// Which points come first in their cubes. Empty without a voxel.
  std::vector<bool> kept_of(const Cloud& cloud, const Pose& pose, const RunControl& control) {
    std::vector<bool> kept;
    for (const Vector3& point : voxel_ ? cloud.points : std::span<const Vector3>()) {
      control.throw_if_cancelled();
      kept.push_back(taken_.insert(surface::key_at(pose(point) / *voxel_)).second);
    }
    return kept;
  }

 private:
  struct Hash {
    std::size_t operator()(const surface::VoxelKey& key) const {
      return surface::hash_of(key) >> 16U;
    }
  };

  std::optional<double> voxel_;
  std::unordered_set<surface::VoxelKey, Hash> taken_;
};

void add_new(std::vector<std::string>& to, std::span<const std::string> texts) {
  for (const std::string& text : texts) {
    if (std::ranges::count(to, text) == 0) {
      to.push_back(text);
    }
  }
}

/// One that holds the values of both.
Scalar common_type(const Scalar& one, const Scalar& other) {
  if (one.kind == other.kind) {
    return one.size > other.size ? one : other;
  }
  const bool are_small = std::max(one.size, other.size) <= 2;
  return are_small ? Scalar{'i', 4} : double_scalar;
}

std::string merged_name(const ExportColumn& column) {
  return column.name == "scan" ? "original_scan" : column.name;
}

/// Gives every scan the same fields, so that a writer can take them for parts of one cloud.
class Merger {
 public:
  Merger(const std::filesystem::path& path, std::span<const PosedScan> scans,
         const MergeOptions& options, const RunControl& control, AtomicFile& file)
      : path_(path), scans_(scans), options_(options), quiet_(control.silent()), file_(file) {
    VoxelFilter filter(options.voxel);
    for (const PosedScan& scan : scans) {
      const std::shared_ptr<const Cloud> cloud = scan.read();
      kept_.push_back(filter.kept_of(*cloud, scan.pose, quiet_));
      points_ += options.voxel ? static_cast<std::size_t>(std::ranges::count(kept_.back(), true))
                               : cloud->size();
      step_ = std::min(step_, coordinate_step(*cloud, quiet_));
      measure(*cloud, scan.pose);
    }
    lay_out();
  }

  std::size_t points() const { return points_; }
  const std::vector<std::string>& lost() const { return lost_; }
  const std::vector<std::string>& notes() const { return notes_; }

  /// The least of each column, the most, and a value between that is whole only if all are.
  Cloud extremes() const {
    Part part(original_);
    std::array<std::vector<double>, 3> rows;
    for (const auto& [column, scans] : columns_) {
      const bool is_empty = column.least > column.most;
      rows[0].push_back(is_empty ? 0.0 : column.least);
      rows[1].push_back(is_empty ? 0.0 : column.most);
      const bool hides_fraction = !column.is_whole && column.most - column.least >= 1.0;
      rows[2].push_back(hides_fraction ? std::floor(column.least) + 1.0 - 0.25 : rows[0].back());
    }
    for (const std::vector<double>& row : rows) {
      part.add(row);
    }
    return std::move(part.cloud);
  }

  Cloud part(std::size_t at) const {
    const std::shared_ptr<const Cloud> cloud = scans_[at].read();
    CloudExport job{path_, *cloud, scans_[at].pose, options_.write, quiet_, file_};
    ExportColumns own(job, {.holds_wide_colours = true});
    std::vector<std::pair<std::size_t, double>> places_and_gains;
    for (const ExportColumn& column : own.all()) {
      const std::size_t place = place_of(merged_name(column));
      if (place == columns_.size()) {
        job.fail(printable(scans_[at].name) + " changed while it was written");
      }
      places_and_gains.emplace_back(place, gain_of(column));
    }
    Part part(original_);
    std::vector<double> row(columns_.size());
    row.back() = static_cast<double>(scans_[at].number);
    job.for_each_point([&](const RecordCursor& cursor) {
      if (kept_[at].empty() || kept_[at][cursor.point()]) {
        const std::span<const double> values = own.values_at(cursor);
        for (std::size_t column = 0; column < values.size(); ++column) {
          row[places_and_gains[column].first] = places_and_gains[column].second * values[column];
        }
        part.add(row);
      }
    });
    return std::move(part.cloud);
  }

 private:
  struct MergedColumn {
    ExportColumn column;
    std::size_t scans = 0;  ///< That have it.
  };

  /// A cloud of the merged layout, built a row at a time.
  struct Part {
    explicit Part(const Original& form)
        : original(std::make_shared<Original>(form)),
          keeper(*original),
          cloud{.original = original},
          record(form.layout.bytes, '\0') {}

    void add(std::span<const double> row) {
      const auto three = [row](const FieldTriple& at) {
        return Vector3(row[at[0]], row[at[1]], row[at[2]]);
      };
      const PointFields& roles = original->roles;
      cloud.points.push_back(three(*roles.position));
      if (roles.intensity) {
        cloud.intensities.push_back(static_cast<float>(row[*roles.intensity]));
      }
      if (roles.colour) {
        const auto bytes = (three(*roles.colour) / 256.0).cast<std::uint8_t>().eval();
        cloud.colours.push_back({bytes.x(), bytes.y(), bytes.z()});
      }
      if (roles.normal) {
        cloud.normals.emplace_back(three(*roles.normal).cast<float>());
      }
      for (std::size_t at = 3; at < row.size(); ++at) {
        const RecordLayout::Field& field = original->layout.fields[at];
        field.write(&record[field.offset], row[at]);
      }
      keeper.keep_bytes(record);
    }

    std::shared_ptr<Original> original;
    RecordKeeper keeper;
    Cloud cloud;
    std::string record;
  };

  /// Colours are merged in 16 bits.
  static double gain_of(const ExportColumn& column) {
    return column.role == ColumnRole::colour && column.type.size == 1 ? 256.0 : 1.0;
  }

  std::size_t place_of(const std::string& name) const {
    const auto found = std::ranges::find_if(
        columns_, [&](const MergedColumn& one) { return one.column.name == name; });
    return static_cast<std::size_t>(found - columns_.begin());
  }

  void measure(const Cloud& cloud, const Pose& pose) {
    CloudExport job{path_, cloud, pose, options_.write, quiet_, file_};
    job.leave_own_format({.viewpoint = true});
    ExportColumns own(job, {.holds_wide_colours = true});
    std::vector<std::size_t> places;
    for (const ExportColumn& column : own.all()) {
      places.push_back(place_of(merged_name(column)));
      if (places.back() == columns_.size()) {
        columns_.push_back({{.name = merged_name(column),
                             .role = column.role,
                             .type = column.type,
                             .axis = column.axis,
                             .step = column.step}});
      }
      auto& [merged, scans] = columns_[places.back()];
      merged.type = common_type(merged.type, column.type);
      merged.step = merged.step == column.step ? merged.step : 1.0;
      ++scans;
    }
    job.for_each_point([&](const RecordCursor& cursor) {
      const std::span<const double> values = own.values_at(cursor);
      for (std::size_t at = 0; at < values.size(); ++at) {
        include(columns_[places[at]].column, gain_of(own.all()[at]) * values[at]);
      }
    });
    original_.has_fine_colours |= cloud.original && cloud.original->has_fine_colours;
    add_new(lost_, job.lost);
    add_new(notes_, job.notes);
  }

  static void include(ExportColumn& column, double value) {
    column.least = std::min(column.least, value);
    column.most = std::max(column.most, value);
    column.is_whole = column.is_whole && value == std::floor(value);
  }

  void lay_out() {
    columns_.push_back({{.name = "scan",
                         .type = {'u', 2},
                         .least = 1.0,
                         .most = static_cast<double>(scans_.back().number)},
                        scans_.size()});
    std::vector<std::string> partial;
    for (auto& [column, scans] : columns_) {
      if (scans < scans_.size()) {
        include(column, 0.0);
        partial.push_back(excerpt(column.name));
      }
      add_to_layout(column);
    }
    original_.step = step_;
    if (!partial.empty()) {
      notes_.push_back("Some scans have no " + listed(partial, "or") + ", so their points have 0.");
    }
  }

  void add_to_layout(const ExportColumn& column) {
    const std::size_t place = original_.layout.fields.size();
    RecordLayout::Field field{column.name, column.type};
    PointFields& roles = original_.roles;
    switch (column.role) {
      case ColumnRole::position:
        field.scalar = options_.floats_suffice ? float_scalar : double_scalar;
        roles.position = triple_from(0);
        break;
      case ColumnRole::colour:
        field.scalar = {'u', 2};
        roles.colour = roles.colour.value_or(triple_from(place));
        roles.full_colour = 65535.0;
        break;
      case ColumnRole::normal:
        roles.normal = roles.normal.value_or(triple_from(place));
        break;
      case ColumnRole::intensity:
        roles.intensity = place;
        break;
      case ColumnRole::other:
        if (column.step != 1.0 && std::max(-column.least, column.most) < 2e9 * column.step) {
          field.scalar = {'i', std::max(-column.least, column.most) < 3e4 * column.step ? 2U : 4U};
          field.scale = column.step;
        }
    }
    original_.layout.append(field);
  }

  const std::filesystem::path& path_;
  std::span<const PosedScan> scans_;
  const MergeOptions& options_;
  RunControl quiet_;
  AtomicFile& file_;
  std::vector<MergedColumn> columns_;
  Original original_;  ///< Without records.
  std::vector<std::vector<bool>> kept_;
  std::size_t points_ = 0;
  double step_ = std::numeric_limits<double>::infinity();
  std::vector<std::string> lost_;
  std::vector<std::string> notes_;
};

std::vector<std::string> write_e57_scans(const std::filesystem::path& path,
                                         std::span<const PosedScan> scans,
                                         const MergeOptions& options, const RunControl& control,
                                         AtomicFile& file) {
  E57Writer writer(file);
  VoxelFilter filter(options.voxel);
  const RunControl quiet = control.silent();
  std::vector<std::string> notes;
  for (std::size_t at = 0; at < scans.size(); ++at) {
    control.report(
        FractionEvent{.done = static_cast<double>(at) / static_cast<double>(scans.size())});
    const std::shared_ptr<const Cloud> cloud = scans[at].read();
    const std::vector<bool> kept = filter.kept_of(*cloud, scans[at].pose, quiet);
    CloudExport job{path, *cloud, scans[at].pose, options.write, quiet, file};
    if (kept.empty() || std::ranges::count(kept, true) > 0) {
      writer.add_scan(job, scans[at].name, kept);
    } else {
      job.notes.push_back("The voxel leaves no point of " + printable(scans[at].name) + ".");
    }
    add_new(notes, export_notes(job));
  }
  writer.finish(options.write.system.value_or(CoordinateSystem()));
  file.commit();
  return notes;
}

}  // namespace

std::vector<std::string> write_merged_file(const std::filesystem::path& path,
                                           std::span<const PosedScan> scans,
                                           const MergeOptions& options, const RunControl& control) {
  check_cloud_extension(path);
  AtomicFile file(path);
  try {
    if (extension_of(path) == "e57") {
      return write_e57_scans(path, scans, options, control, file);
    }
    const Merger merger(path, scans, options, control, file);
    const Cloud extremes = merger.extremes();
    const CloudParts parts{merger.points(), scans.size(),
                           [&merger](std::size_t at) { return merger.part(at); }};
    const Pose unmoved;
    CloudExport job{path, extremes,      unmoved,        options.write, control,
                    file, merger.lost(), merger.notes(), &parts};
    return run_export(job);
  } catch (const Cancelled&) {
    throw Cancelled("Stopped before " + printable(path.string()) + " was written.");
  }
}

}  // namespace certalign::io
