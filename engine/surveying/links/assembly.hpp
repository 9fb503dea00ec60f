#pragma once

#include <map>
#include <set>
#include <vector>

#include "engine/surveying/links/joins.hpp"

namespace certalign::surveying {

/// Stations in groups, and how sure each join is.
struct Assembly {
  SpanningForest forest;
  /// For each edge of the forest, the probability that its two sides are placed rightly.
  std::map<Ends, double> cuts;
  /// The edges that only the user's word or the stated poses hold.
  std::set<Ends> unverified;
  /// Between the groups. They point into the results from which this was made.
  std::vector<Join> open_joins;
  /// For each searched pair between two groups, the probability of its best pose among those joins.
  std::map<Ends, double> open_links;

  /// That of the weakest cut between two stations of one group.
  double probability_between(Ends ends) const;

  /// Whether a pose of two stations is the forest's own, allowing for drift along its tree.
  bool agrees_with(const Stations& stations, Ends ends, const Pose& pose) const;
};

/// Each does what the one before does, and more.
enum class AssemblyPhase : std::uint8_t {
  searching,
  /// Each cut is tested again with the scans on both its sides, and undone if it is not clear.
  retesting,
  /// Scans for which no link was found keep their stated poses.
  finishing,
};

/// Joins the stations anew from all that is known, the most probable join first. Only a clear join
/// is made. The user's fixed links come last, and move as little as they can. Stop throws
/// Cancelled.
Assembly assemble(const Stations& stations, const PairwiseResults& results, PairChecks& checks,
                  AssemblyPhase phase);

}  // namespace certalign::surveying
