#pragma once

#include <QString>
#include <cstdint>
#include <optional>
#include <vector>

#include "app/gui/document/work.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::gui {

/// What a file is to become. The content decides for `any`, and a cloud takes the first free side.
enum class InputRole : std::uint8_t { any, source, target, pairs, audited, truth };

struct FileToOpen {
  QString path;
  InputRole role = InputRole::any;
  io::ReadOptions options;
};

/// What some files held.
struct Inputs {
  std::optional<Scan> source;
  std::optional<Scan> target;
  std::vector<Scan> unplaced;
  std::shared_ptr<const Correspondences> pairs;
  FileToOpen pairs_file;
  std::optional<Matrix4> audited;
  std::optional<Matrix4> truth;

  /// Throws what the readers do, and UsageError for more files than a registration has room for.
  /// `scan` is the file's cloud, if that has been read already.
  void read(const FileToOpen& file, const RunControl& control,
            const std::optional<Scan>& scan = {});

  bool only_poses() const { return !source && !target && unplaced.empty() && !pairs; }

  /// The work that these make of what was open before. A single cloud joins a single cloud.
  Work combined_with(const Work& before) const;
};

/// Empty if the file is not to become a cloud.
std::optional<Scan> read_if_cloud(const FileToOpen& file, const RunControl& control);

/// The cloud with its checksum.
Scan read_scan(const QString& path, const io::ReadOptions& options, const RunControl& control);

}  // namespace certalign::gui
