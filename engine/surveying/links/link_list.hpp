#pragma once

#include <vector>

#include "engine/surveying/links/assembly.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

// These name scans by station.

/// Every pair that was searched, stated or ruled on, with the assembly's verdict on it. It is
/// quick.
std::vector<Link> links_of(const Stations& stations, const PairwiseResults& results,
                           const Assembly& assembly);

/// Adds each station's largest overlaps that the assembly predicts and the scans bear out. They add
/// precision, and have the probability of the links that predicted them. Stop throws Cancelled.
void add_predicted_links(std::vector<Link>& links, const PairwiseResults& results,
                         const Assembly& assembly, PairChecks& checks);

/// A few for each group, if any are worth a person's look.
std::vector<PossibleJoin> possible_joins(const Assembly& assembly);

}  // namespace certalign::surveying
