#pragma once

#include <QString>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/geometry/geometry.hpp"
#include "engine/run/report.hpp"
#include "widgets/cloud_role.hpp"

namespace certalign::widgets {

/// A cloud that lacks what a colouring needs keeps the colour of its role.
enum class CloudColouring : std::uint8_t {
  role,
  own_colours,
  intensity,
  height,
  deviation,
  fit,
  field
};

/// Pairs fall back to `state` while there are no weights, or no true pose.
enum class PairColouring : std::uint8_t { state, residual, weight, truth };

enum class PairFilter : std::uint8_t { all, inliers, outliers, none };

/// What a click picks.
enum class PickMode : std::uint8_t { pairs, points };

/// What a drag with the left button does.
enum class DragMode : std::uint8_t { orbit, move_source, turn_source, lasso, box };

/// `home` is the first view, chosen from the data. The others are about its up direction.
enum class StandardView : std::uint8_t { home, front, back, left, right, top, bottom };

/// One cloud's values of a field, for CloudColouring::field.
struct FieldShades {
  std::string name;
  /// For each point: 0 at `low` and 1 at `high`. Null if the cloud lacks the field.
  std::shared_ptr<const std::vector<float>> shades;
  double low = 0.0;
  double high = 1.0;
  std::vector<double> classes;  ///< If the field has few values. A shade is then a place in this.
};

inline constexpr std::size_t most_classes = 12;

/// One for each point of a cloud.
using PointValues = std::shared_ptr<const std::vector<float>>;

/// How deviations are coloured.
struct DeviationScale {
  double range = 1.0;  ///< The size at which the ramp ends.
  std::optional<ToleranceBand> tolerance;

  bool operator==(const DeviationScale&) const = default;
};

/// A point of one cloud, in that cloud's coordinates.
struct PickedPoint {
  CloudRole role = CloudRole::source;
  Vector3 point = Vector3::Zero();
  std::optional<std::size_t> scan;  ///< Of a survey, in the role's place.

  bool operator==(const PickedPoint&) const = default;
};

/// What lies outside it is not drawn. Its limits are along its own axes, the matrix's columns.
struct ClippingBox {
  Matrix3 axes = Matrix3::Identity();
  Vector3 low = Vector3::Zero();
  Vector3 high = Vector3::Ones();

  bool contains(const Vector3& place) const {
    return Box3(low, high).contains(Vector3(axes.transpose() * place));
  }
  bool operator==(const ClippingBox&) const = default;
};

struct PointLabel {
  PickedPoint pin;
  QString text;

  bool operator==(const PointLabel&) const = default;
};

/// The View menu's choices.
struct SceneOptions {
  CloudColouring cloud_colouring = CloudColouring::role;
  PairColouring pair_colouring = PairColouring::state;
  PairFilter pair_filter = PairFilter::all;
  double point_size = 1.0;  ///< Times the size that closes the gaps between points; 0.25 to 4.
  bool eye_dome_lighting = true;
  bool orthographic = false;  ///< A section always is.
  bool show_weakest_motion = false;
  bool show_source = true;
  bool show_target = true;
  /// A small second view: aligned while the large one is apart, and the reverse.
  bool show_inset = false;
  bool show_ceilings = false;  ///< Of a survey's scans.
  bool show_legend = true;
  bool show_axes = true;
  bool show_scale_bar = true;

  bool operator==(const SceneOptions&) const = default;
};

/// In the target's file coordinates.
struct Camera {
  Vector3 position = Vector3(0.0, -1.0, 0.0);
  Vector3 pivot = Vector3::Zero();
  Vector3 up = Vector3::UnitZ();  ///< The world's up, about which an orbit turns.

  bool operator==(const Camera&) const = default;
};

}  // namespace certalign::widgets
