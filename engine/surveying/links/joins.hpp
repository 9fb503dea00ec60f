#pragma once

#include <map>
#include <set>
#include <vector>

#include "engine/surveying/links/spanning_forest.hpp"
#include "engine/surveying/links/stated_poses.hpp"

namespace certalign::surveying {

/// All that is known about pairs of stations. No entry was derived from another.
struct PairwiseResults {
  Searches searches;
  StatedPoses stated;
  std::map<Ends, std::optional<Pose>> user_constraints;
};

/// One pose of two stations that a search or a stated pose gave, its runners-up included.
struct Measurement {
  Ends ends;
  const Search* search = nullptr;
  const Candidate* candidate = nullptr;
  double log_odds = 0.0;  ///< By the two scans, and the conflicts that are usual at the site.
};

/// A hypothesis for the pose between two sets of stations.
struct Join {
  Measurement best;
  std::vector<Measurement> others;  ///< Those of other pairs that agree with it.
  double log_odds = 0.0;
  double probability = 0.0;
};

/// Registers one set of stations on another. The hypotheses are the poses that the measurements
/// between them imply, and are verified on the scans of both sets.
class JoinRanking {
 public:
  JoinRanking(const Stations& stations, const PairwiseResults& results, PairChecks& checks);

  /// Of every pair that the user has not ruled on, the most probable first.
  const std::vector<Measurement>& measurements() const { return measurements_; }

  /// The most probable first. The forest gives the poses within each side. No scan is asked about
  /// a join from beyond an `unverified` edge. Stop throws Cancelled.
  std::vector<Join> between(const SpanningForest& forest, std::span<const std::size_t> side,
                            std::span<const std::size_t> other_side,
                            const std::set<Ends>& unverified) const;

 private:
  const Stations& stations_;
  double usual_loss_;
  std::vector<Measurement> measurements_;
  PairChecks& checks_;
};

/// Whether two poses of two stations are one, allowing for the drift along so many links.
bool agree_after(std::size_t links, const Stations& stations, Ends ends, const Pose& one,
                 const Pose& other);

}  // namespace certalign::surveying
