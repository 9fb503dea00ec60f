#pragma once

#include <vector>

#include "engine/surveying/stations/station.hpp"

namespace certalign::surveying {

struct LikelyPairs {
  std::vector<Ends> all;         ///< That can be searched, the likeliest to overlap first.
  std::vector<Ends> neighbours;  ///< By name, unless the names prove not to follow the site.
};

/// It takes a few
/// milliseconds a pair: the most telling points of both are matched, the matches that keep their
/// distances to each other are counted, and their pose is tried. Neighbours by name lead, where
/// names prove to follow the site. Stop throws Cancelled.
LikelyPairs likely_pairs(const Stations& stations, const RunControl& control);

}  // namespace certalign::surveying
