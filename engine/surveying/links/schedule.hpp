#pragma once

#include <vector>

#include "engine/surveying/links/assembly.hpp"
#include "engine/surveying/stations/likeness.hpp"

namespace certalign::surveying {

struct SearchTask {
  Ends ends;
  candidates::Effort effort = candidates::Effort::quick;
};

/// The next few searches, or none when the likely pairs are used up. Their number grows in step
/// with the stations, and depends on neither the clock nor the threads. With `tries_all`, every
/// pair between two groups gets a full search in the end.
///
/// Each group first takes a quick look at its likeliest partners, and at those that a doubtful join
/// would have it overlap. Then each station's likeliest partners that the forest puts elsewhere get
/// one, since they may close a long loop or expose a wrong link. Last, groups that are still apart
/// get full searches.
std::vector<SearchTask> next_searches(const Stations& stations, const LikelyPairs& likely,
                                      const PairwiseResults& results, const Assembly& assembly,
                                      PairChecks& checks, bool tries_all);

}  // namespace certalign::surveying
