#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/measure/surface_distance.hpp"
#include "engine/run/report.hpp"

namespace certalign::measure {

// The colours of a deviation, as 0xRRGGBB, in the window and in reports alike.

/// From below the target's surface to above it. Its ends differ to colour-blind eyes too.
inline constexpr std::array<std::uint32_t, 9> deviation_ramp{
    0x23449c, 0x3474c4, 0x6aa9dc, 0xb9dcef, 0xfbf5dc, 0xfbd08e, 0xf3984f, 0xdb5a2e, 0xa31d21};
inline constexpr std::uint32_t within_tolerance_colour = 0xa4dba6;
inline constexpr std::uint32_t not_compared_colour = 0x989da5;

// Stop throws Cancelled.

/// The signed distances of some points of the source.
struct Deviations {
  std::vector<float> values;  ///< One for each point, and NaN where the target does not cover it.
  NotCompared not_compared;   ///< Without those beyond the maximum distance, which have values.
  double max_distance = std::numeric_limits<double>::infinity();
  bool max_distance_is_given = false;
  std::string positive_side;
};

Deviations deviations_of(std::span<const Vector3> points, const SurfaceDistance& surface_distance,
                         const Pose& pose, const RunControl& control);

/// Of those of the points that overlap the target.
std::vector<DistanceSample> readings_of(std::span<const Vector3> points,
                                        const SurfaceDistance& surface_distance, const Pose& pose,
                                        const RunControl& control);

/// Empty if the target covers no point.
std::optional<Deviation> summary_of(const Deviations& deviations,
                                    const std::optional<ToleranceBand>& tolerance = std::nullopt);

/// The places of the least value and of the most. Empty if none is a number.
std::optional<std::array<std::size_t, 2>> extremes_of(std::span<const float> values);

/// "within ±0.1 mm", or "between -0.1 mm and 0.3 mm".
std::string tolerance_text(const ToleranceBand& tolerance, std::string_view unit);

/// The RMS without the farthest values, which are things that moved and say nothing of the pose:
/// those past six times the median size.
double rms_of_fit(std::span<const float> deviations);

/// A round length that holds nearly all the deviations, for the ends of a colour ramp.
double natural_range(const Deviation& deviation);

/// "91.1%": rounded down, so that it never claims too much.
std::string within_text(const Acceptance& acceptance);

/// "1,204 points (8.6%) are not covered: ...". Empty if every point was measured.
std::string not_compared_text(const Census& census);

}  // namespace certalign::measure
