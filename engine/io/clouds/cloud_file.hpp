#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/io/read_options.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::io {

/// Reads any of the formats in docs/formats.md. The cloud has at least one point.
/// Reports the stage "reading" and its fraction. Throws FileError, AmbiguousColumns or Cancelled.
Cloud read_cloud(const std::filesystem::path& path, const RunControl& control = {},
                 const ReadOptions& options = {});

/// Sentences on what was dropped from a cloud's file, or was odd in it. `role` is "source", say.
std::vector<std::string> reading_notes(const Cloud& cloud, const std::string& role);

/// Writes the moved cloud atomically, with all that its file held. The extension chooses the
/// format. Returns a sentence for whatever could not be kept or moved. Throws FileError or
/// Cancelled.
std::vector<std::string> write_cloud(const std::filesystem::path& path, const Cloud& cloud,
                                     const Pose& pose = {}, const RunControl& control = {},
                                     const WriteOptions& options = {});

/// Throws what `write_cloud` would for the extension, so that a long run need not end in that.
void check_cloud_extension(const std::filesystem::path& path);

/// In lower case, without the dot. The first writable one is the best default.
std::span<const std::string_view> readable_cloud_extensions();
std::span<const std::string_view> writable_cloud_extensions();

}  // namespace certalign::io
