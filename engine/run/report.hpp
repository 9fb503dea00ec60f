#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/geometry.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/run/settings/settings.hpp"
#include "engine/run/solution.hpp"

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

/// Whether to trust a pose, which is a different question from whether it is optimal.
enum class Verdict : std::uint8_t {
  clear,
  ambiguous,  ///< It may be right, but the evidence is weak, or another pose fits too.
  none,       ///< It is probably wrong.
};

constexpr std::string_view name_of(Verdict verdict) {
  if (verdict == Verdict::clear) {
    return "clear";
  }
  return verdict == Verdict::ambiguous ? "ambiguous" : "none";
}

/// The best distant pose: by the clouds if they gave the verdict, and else by the pairs that the
/// winner leaves far from aligned.
struct Rival {
  Pose pose;
  double score = 0.0;  ///< By the same measure.
};

/// One of the measures that moved the probability most.
struct DecidingMeasure {
  std::string name;       ///< As in the model's table.
  std::string text;       ///< Its value in words.
  double log_odds = 0.0;  ///< Positive if it speaks for the pose.
};

struct Assessment {
  Verdict verdict = Verdict::none;
  std::string reason;  ///< One plain sentence.
  std::optional<Rival> rival;
  double rival_ratio = 0.0;
  std::string advice;  ///< What to do next.
  /// That the pose is right. Empty if no clouds verified it.
  std::optional<double> probability;
  std::vector<DecidingMeasure> deciding_measures;
};

struct CloudFacts {
  std::string path;  ///< Left to the caller. Empty for a cloud that came from no file.
  std::size_t points = 0;
};

struct StageSeconds {
  double total = 0.0;
  double read = 0.0;
  double match = 0.0;
  double first_pose = 0.0;  ///< Counted from the end of reading.
  double solve = 0.0;
  double refine = 0.0;
};

/// How far a pose lies from a known true one.
struct TruthErrors {
  double rotation_degrees = 0.0;
  double translation = 0.0;
  double scale = 0.0;      ///< Relative.
  double precision = 0.0;  ///< The share of the inliers that are true ones.
  double recall = 0.0;     ///< The share of the true inliers that were found.
};

/// What two clouds say of a pose as it stands.
struct Opinion {
  Verdict verdict = Verdict::none;
  std::string reason;
  double overlap = 0.0;
  std::optional<Deviation> deviation;
  std::optional<double> probability;
};

/// Another program's pose, measured on the same pairs.
struct Audit {
  Pose pose;
  Support support;
  double excess = 0.0;  ///< How far its cost lies above the solver's, in pairs.
  std::optional<Opinion> opinion;
};

/// Everything about one run. The window and the command line both show this.
struct Report {
  Settings settings;            ///< As they were asked for.
  double threshold = 0.0;       ///< As used.
  std::optional<double> voxel;  ///< As used; empty when the pairs were given.
  std::shared_ptr<const Correspondences> pairs;
  std::string pairs_origin;  ///< In words, which pairs the proof is about.

  Solution solution;
  Support support;        ///< Of `solution.pose`.
  Assessment assessment;  ///< Of `final_pose`.

  std::optional<CloudFacts> source;  ///< Empty without clouds, as are the next two.
  std::optional<CloudFacts> target;
  std::vector<Candidate> candidates;  ///< Best first.
  PoseOrigin pose_from = PoseOrigin::pairs;

  Pose final_pose;  ///< After ICP, which no proof covers.
  bool refined = false;
  std::optional<double> overlap;  ///< Of the final pose, from 0 to 1; empty without clouds.
  double rms = 0.0;               ///< Over the overlap, or over the inliers without clouds.

  std::optional<Deviation> deviation;
  std::optional<Volume> volume;            ///< Only on request.
  std::optional<Uncertainty> uncertainty;  ///< Only for a clear pose.

  std::optional<TruthErrors> errors;
  std::optional<Audit> audited;
  StageSeconds seconds;
};

}  // namespace certalign::inline run
