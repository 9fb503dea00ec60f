#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/geometry.hpp"

namespace certalign::surveying {

/// A point whose place in the map frame is known. See docs/control.md.
struct ControlPoint {
  std::string name;
  Vector3 position = Vector3::Zero();
  bool is_check = false;        ///< It is only measured, and takes no part in the adjustment.
  std::optional<double> sigma;  ///< The standard deviation of each coordinate.

  bool operator==(const ControlPoint&) const = default;
};

/// Where a scan saw such a point, in the scan's own coordinates.
struct Mark {
  std::string name;
  std::size_t scan = 0;
  Vector3 position = Vector3::Zero();

  bool operator==(const Mark&) const = default;
};

struct Control {
  std::vector<ControlPoint> points;
  std::vector<Mark> marks;
  std::string system;  ///< Of the map frame: "EPSG:25832", well-known text, or empty.

  bool operator==(const Control&) const = default;
};

struct ControlResidual {
  std::string name;
  bool is_check = false;
  bool used = false;
  /// The mean of its marks in the map frame, less its given place. Empty if it has no mark in a
  /// scan that is in that frame.
  std::optional<Vector3> residual;
  std::string note;
};

}  // namespace certalign::surveying
