#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "engine/geometry/pose.hpp"

namespace certalign::io {

/// A file that lists poses, each as a line that names it and the four rows of a matrix: Redwood's
/// .log and MeshLab's .aln. Rows are counted from 0, without comments. Everything throws FileError.
class PoseList {
 public:
  explicit PoseList(const std::filesystem::path& path);

  const std::string& name() const { return name_; }
  std::size_t row_count() const { return rows_.size(); }
  const std::string& row(std::size_t at) const { return rows_[at].second; }

  /// The matrix in the four rows after `header`, made exact `about` a place of the source.
  Pose pose_after(std::size_t header, const Vector3& about) const;

  [[noreturn]] void fail(std::size_t header, const std::string& sentence) const;

 private:
  std::string name_;
  std::vector<std::pair<std::size_t, std::string>> rows_;  ///< With their line numbers.
};

}  // namespace certalign::io
