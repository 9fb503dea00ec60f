#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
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

/// In any of the forms in docs/formats.md, with its rounding left in.
/// Throws FileError, also for a matrix that is not a pose.
Matrix4 read_written_matrix(const std::filesystem::path& path);

/// The same, made exact `about` a place among the source's points: see `pose_from_matrix`.
Pose read_matrix(const std::filesystem::path& path, const Vector3& about = Vector3::Zero());

/// The same for pasted text.
Pose parse_matrix(std::string_view text, const Vector3& about = Vector3::Zero());

/// A sentence if making the matrix a pose moved some of these points by over a hundred-thousandth
/// of their extent, as it does a slight stretch.
std::optional<std::string> note_on_making_exact(const Matrix4& matrix, const Pose& pose,
                                                const Box3& points);

/// Four lines of four numbers that read back as the same doubles.
std::string matrix_text(const Pose& pose);

void write_matrix(const std::filesystem::path& path, const Pose& pose);

}  // namespace certalign::io
