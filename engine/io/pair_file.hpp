#pragma once

#include <filesystem>

#include "engine/core/correspondences.hpp"
#include "engine/core/report.hpp"
#include "engine/core/run_control.hpp"
#include "engine/io/read_options.hpp"

namespace certalign {

/// Reads `sx sy sz tx ty tz` rows, or `point|line|plane sx sy sz tx ty tz dx dy dz` rows.
/// Throws FileError, AmbiguousColumns or Cancelled.
Correspondences read_pairs(const std::filesystem::path& path, const RunControl& control = {},
                           const ReadOptions& options = {});

/// Reads back as the same doubles.
void write_pairs(const std::filesystem::path& path, const Correspondences& pairs);

/// A table for spreadsheets: each pair with its residual, weight and state under the solver's pose.
/// `read_pairs` reads it too.
void write_pairs_csv(const std::filesystem::path& path, const Report& report);

}  // namespace certalign
