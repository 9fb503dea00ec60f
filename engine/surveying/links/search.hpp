#pragma once

#include <map>
#include <vector>

#include "engine/candidates/voting.hpp"
#include "engine/run/report.hpp"
#include "engine/surveying/stations/station.hpp"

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

}  // namespace certalign::surveying
