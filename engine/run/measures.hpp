#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string>

#include "engine/geometry/geometry.hpp"

namespace certalign::inline run {

/// The range of deviations that passes.
struct ToleranceBand {
  double low = 0.0;
  double high = 0.0;

  static ToleranceBand of(double size) { return {-size, size}; }
  bool holds(double deviation) const { return deviation >= low && deviation <= high; }
  double widest() const { return std::max(std::abs(low), std::abs(high)); }
  bool operator==(const ToleranceBand&) const = default;
};

/// The source's points that have no deviation, by cause.
struct NotCompared {
  std::size_t beyond_edge = 0;  ///< Past the target's boundary, or over a hole in it.
  std::size_t hidden = 0;       ///< On a surface that only one of the scanners could see.
  std::size_t no_surface = 0;   ///< The target's points form no surface there, as in foliage.
  /// Past a maximum distance that the user gave. These fail any tolerance.
  std::size_t beyond_max_distance = 0;

  std::size_t not_covered() const { return beyond_edge + hidden + no_surface; }
};

struct Acceptance {
  ToleranceBand tolerance;
  double within = 0.0;  ///< The share of the points that the target covers.
  bool passed = false;  ///< All of them.
};

/// Every point of the source, or of a sample of it, is measured or has a cause.
struct Census {
  std::size_t measured = 0;
  double min = 0.0;
  double max = 0.0;
  NotCompared not_compared;
  std::string positive_side;  ///< In words.
  std::optional<Acceptance> acceptance;
  /// If the target is a mesh, the share of its area over which the source has points.
  std::optional<double> model_covered;

  /// Of all the points.
  double share_not_covered() const {
    return static_cast<double>(not_compared.not_covered()) /
           static_cast<double>(measured + not_compared.not_covered() +
                               not_compared.beyond_max_distance);
  }
};

/// The signed distances of the source from the target's surface.
struct Deviation {
  // Of the `compared` points: those within the maximum distance. All are zero if there are none.
  double median = 0.0;
  double mean = 0.0;
  double rms = 0.0;
  double p95 = 0.0;  ///< Of their sizes.
  std::size_t compared = 0;

  std::optional<Census> census;  ///< Empty in a project that was saved before format 3.
};

/// Between the target's surface and the source's, along the up direction.
struct Volume {
  double cut = 0.0;
  double fill = 0.0;
  double uncertainty = 0.0;  ///< Of each, with 95% confidence.
  double area = 0.0;         ///< That both cover, in plan.
};

/// How far a pose may lie from the truth, with 95% confidence. All of it is in the target's frame.
struct Uncertainty {
  double distance = 0.0;  ///< RMS, over the source's points.
  double rotation_degrees = 0.0;
  Vector3 centre = Vector3::Zero();  ///< Of the moved source.
  /// Of a turn about the centre, as a rotation vector, and then a shift.
  std::array<std::array<double, 6>, 6> covariance{};
  /// The least certain motion, in the same terms. It moves the points by one unit, RMS.
  Vector3 weakest_turn = Vector3::Zero();
  Vector3 weakest_shift = Vector3::Zero();
};

}  // namespace certalign::inline run
