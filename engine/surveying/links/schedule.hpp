#pragma once

#include <span>
#include <vector>

#include "engine/surveying/links/assembly.hpp"

namespace certalign::surveying {

struct Errand {
  Ends ends;
  candidates::Effort effort = candidates::Effort::quick;
};

struct Patience {
  std::size_t fruitless = 0;  ///< Searches since the groups were last at their fewest.
  bool is_endless = false;    ///< Every pair between two groups gets a full search in the end.
};

/// The next few searches, or none when no more are worth their time. Their number grows in step
/// with the stations, and depends on neither the clock nor the threads.
///
/// Each group first glances at its likeliest ways out. Then each station's likeliest partners that
/// the network puts elsewhere get a glance, since they may close a long loop or expose a wrong
/// link. Last, groups that are still apart get a full search.
std::vector<Errand> next_errands(const Stations& stations, std::span<const Ends> likely,
                                 const Findings& findings, const Assembly& assembly,
                                 Witnesses& witnesses, const Patience& patience);

}  // namespace certalign::surveying
