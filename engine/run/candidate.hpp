#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "engine/geometry/pose.hpp"

namespace certalign::inline run {

/// Where a pose began.
enum class PoseOrigin : std::uint8_t { pairs, surfaces, start };

constexpr std::string_view name_of(PoseOrigin origin) {
  if (origin == PoseOrigin::pairs) {
    return "pairs";
  }
  return origin == PoseOrigin::surfaces ? "surfaces" : "start";
}

/// What two clouds say about a pose. It owes nothing to the correspondences, and no measure has a
/// unit or depends on a file's axes. docs/verification.md defines each.
struct Evidence {
  /// For a measure that needs a scanner's position, where none is known.
  static constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

  double score = 0.0;      ///< The coinciding points, lowered by the agreement.
  double agreement = 0.0;  ///< What coincides, over that and all that contradicts it: 0 to 1.
  /// How firmly the coinciding points resist the weakest motion: 0 to 1.
  double constraint_strength = 0.0;
  double tolerance = 0.0;  ///< How near two surfaces had to lie to coincide, in voxels.

  // Shares of the points of the smaller cloud, and for the last of whichever has more.
  double coinciding = 0.0;
  double near_misses = 0.0;
  double violations = 0.0;

  // Detail is whatever lies off a scan's large planes.
  double lead = 1.0;  ///< The score over that of the best other hypothesis.
  double surface_noise = 0.0;
  double shared_boundary = 0.0;
  double detail_overlap = 0.0;
  double detail_agreement = 0.0;
  double detail_constraint = 0.0;
  double same_side_near_misses = 0.0;
  double scaled_near_misses = 0.0;
  double unsighted_near_misses = 0.0;
  double opposed_normals = unknown;
  double scaled_violations = unknown;
  double detail_violations = unknown;
  double deep_violations = unknown;

  bool is_degenerate = false;  ///< The coinciding points leave a motion free.
};

/// How one point of a cloud lies against the other cloud.
enum class PointFit : std::uint8_t {
  apart,
  coinciding,
  near_miss,  ///< Close over the other surface, and not on it.
  violation,  ///< In space that the other scanner saw to be empty.
};

/// A pose hypothesis, after ICP and verification on the clouds.
struct Candidate {
  Pose pose;
  PoseOrigin from = PoseOrigin::pairs;
  std::string method;  ///< In a word or two: "solver", "matches", "voting", "random start".
  Evidence evidence;
  /// That it is the right one. Empty in a project that was saved before format 3.
  std::optional<double> probability;
};

}  // namespace certalign::inline run
