#pragma once

#include <optional>
#include <string>

#include "engine/run/report.hpp"

namespace certalign::pipeline {

/// What is asked of a comparison.
struct Inquiry {
  std::optional<double> max_distance;
  std::optional<ToleranceBand> tolerance;
  std::optional<Vector3> up;  ///< The positive side, and the direction of a volume's heights.
  bool wants_volume = false;
};

// These throw UsageError, which names the `option`.

/// "E" or "LOW,HIGH".
ToleranceBand tolerance_from(const std::string& text, const std::string& option);

/// "X,Y,Z".
Vector3 direction_from(const std::string& text, const std::string& option);

}  // namespace certalign::pipeline
