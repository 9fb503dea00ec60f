#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "engine/geometry/pose.hpp"

namespace certalign::io {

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
