#pragma once

#include <optional>
#include <span>
#include <string>

#include "engine/geometry/cloud.hpp"
#include "engine/run/report.hpp"

namespace certalign::assess {

/// A sentence if the clouds' sizes suggest different units, such as millimetres and metres. It
/// reads only a sample, so any thread may call it. The pipeline adds it to the solution's notes.
std::optional<std::string> units_hint(const Cloud& source, const Cloud& target);

/// A fault of the input that no pose of the chosen motion can mend.
struct Cause {
  std::string reason;
  std::string advice;
  Verdict at_best = Verdict::none;
};

/// `scale` is target lengths over source lengths. It names the two units if it knows the factor.
Cause scale_cause(double scale);

Cause mirror_cause();

/// Empty unless either side looks like longitude and latitude beside a height.
std::optional<Cause> degrees_cause(std::span<const Vector3> source,
                                   std::span<const Vector3> target);

/// Target lengths over source lengths, for each two units that scans come in.
std::span<const double> unit_factors();

Assessment with_cause(Assessment assessment, const std::optional<Cause>& cause);

}  // namespace certalign::assess
