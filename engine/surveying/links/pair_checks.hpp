#pragma once

#include <map>
#include <span>
#include <vector>

#include "engine/candidates/voting.hpp"
#include "engine/run/report.hpp"
#include "engine/surveying/stations/station.hpp"
#include "engine/verify/evidence.hpp"

namespace certalign::surveying {

/// What two scans alone say about each other.
struct Search {
  std::vector<Candidate> candidates;  ///< The most probable first.
  Assessment assessment;              ///< Of the first.
  bool is_complete = false;           ///< Rivals were sought as far as the best called for.
  bool is_faulty = false;             ///< The scans differ in scale, say.
  bool needs_colour_edges = false;    ///< Shape alone would let the pose slide.
  candidates::Effort effort = candidates::Effort::quick;

  bool is_clear() const { return assessment.verdict == Verdict::clear; }
};

using Searches = std::map<Ends, Search>;

/// The pipeline's candidates and verdict, with no proof and no clock. A quick search is its first
/// look. Stop throws Cancelled.
Search search_pair(const Stations& stations, Ends ends, const MotionModel& model,
                   candidates::Effort effort, const RunControl& control);

/// The least overlap that can make a link.
inline constexpr double least_overlap = 0.06;

/// Two stations, and where something else puts the first on the second.
struct Prediction {
  Ends ends;
  Pose pose;
};

/// Shares of a few points, under a pose as it stands.
struct RoughCheck {
  double overlap = 0.0;
  double violations = 0.0;
  double near = 0.0;  ///< Within three voxels of a like surface.
};

/// Dense verification of a prediction, after ICP if the scans overlap.
struct Check {
  Pose pose;
  Evidence evidence;
  verify::TwoWayCounts counts;
  bool overlaps = false;  ///< And ICP converged near the prediction.

  /// Whether it can add precision to the pose graph.
  bool is_link() const { return overlaps && !evidence.is_degenerate && evidence.agreement > 0.4; }
};

/// Tests predicted poses on pairs of scans. It caches the results, because a growing pose graph
/// predicts the same again and again. Stop throws Cancelled.
class PairChecks {
 public:
  PairChecks(const Stations& stations, const MotionModel& model, RunControl control)
      : stations_(stations), model_(model), control_(std::move(control)) {}

  /// The pairs across two sides that are near enough to meet, nearest first and at most `most`.
  /// `poses` has one for each station.
  std::vector<Prediction> near_pairs(std::span<const std::size_t> side,
                                     std::span<const std::size_t> other_side,
                                     std::span<const Pose> poses, std::size_t most) const;

  std::vector<RoughCheck> rough_checks(std::span<const Prediction> predictions);
  std::vector<Check> checks(std::span<const Prediction> predictions);

 private:
  template <typename Result>
  using Cache = std::multimap<Ends, std::pair<Pose, Result>>;

  template <typename Result, typename Compute>
  std::vector<Result> cached(std::span<const Prediction> predictions, Cache<Result>& cache,
                             Compute compute);

  const Stations& stations_;
  MotionModel model_;
  RunControl control_;
  Cache<RoughCheck> rough_checks_;
  Cache<Check> checks_;
};

}  // namespace certalign::surveying
