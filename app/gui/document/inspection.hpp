#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/pose.hpp"
#include "engine/measure/slab.hpp"
#include "widgets/scene/scene_options.hpp"

namespace certalign::gui {

/// The first is for a unit that is not known.
inline constexpr std::array<std::string_view, 6> known_units{"", "m", "cm", "mm", "ft", "in"};

/// How the work is being looked at. It is saved and undone with the work, and no run depends on it.
struct Inspection {
  std::string unit;  ///< The target's.
  widgets::CloudColouring cloud_colouring = widgets::CloudColouring::role;
  std::string field;  ///< For the colouring by a field.
  widgets::PairColouring pair_colouring = widgets::PairColouring::state;
  widgets::PairFilter pair_filter = widgets::PairFilter::all;

  std::optional<double> range;            ///< Of the deviation's colours.
  std::optional<double> tolerance;        ///< The upper limit.
  std::optional<double> lower_tolerance;  ///< Without it, the tolerance holds both ways.
  std::optional<double> reach;            ///< The largest distance that counts as a deviation.
  std::optional<measure::Slab> section;
  std::optional<widgets::ClippingBox> clipping_box;
  std::vector<widgets::PickedPoint> ruler;  ///< At most two.
  std::vector<widgets::PickedPoint> labels;
  std::optional<Pose> accepted;  ///< A result that the user decided to trust.
  std::string accepted_by;

  /// Empty unless the lower limit is below the upper.
  std::optional<ToleranceBand> tolerance_band() const {
    const double low = lower_tolerance.value_or(-tolerance.value_or(0.0));
    return tolerance > low ? std::optional(ToleranceBand{low, *tolerance}) : std::nullopt;
  }

  bool operator==(const Inspection&) const = default;
};

}  // namespace certalign::gui
