#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "app/reporting/client_details.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/measure/region.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::reporting {

/// All that a report for people is about.
struct Subject {
  Report report;  ///< Of a registration or, if it has no pairs, of a comparison.
  std::shared_ptr<const Cloud> source;
  std::shared_ptr<const Cloud> target;
  std::string command;          ///< That repeats it.
  std::string unit;             ///< The target's, or empty.
  std::optional<double> range;  ///< Of the colours of the deviation.
  std::optional<ToleranceBand> tolerance;
  std::optional<double> reach;
  std::optional<Vector3> up;
  std::optional<measure::Slab> section;  ///< In addition to the usual ones.
  std::vector<Vector3> labelled;         ///< Points of the source, whose deviations the plan shows.
  ClientDetails client;
};

/// Throws FileError unless the extension is html or pdf.
void check_extension(const std::filesystem::path& path);

/// Writes one self-contained file, atomically. Throws FileError or Cancelled.
void write(const std::filesystem::path& path, const Subject& subject,
           const RunControl& control = {});

}  // namespace certalign::reporting
