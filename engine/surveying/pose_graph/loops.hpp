#pragma once

#include <span>
#include <vector>

#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// The shortest loop through each link in use, and through each link that was clear by itself and
/// yet left out. No two have the same scans. Only links with ties take part.
std::vector<Loop> loops_of(std::span<const Link> links, std::size_t scans);

/// For each scan, whether one link's failure would cut it off from the body of its group: the
/// largest part in which every link lies on a loop. In a group with no loop, all hang.
std::vector<bool> hanging_scans(std::span<const Link> links, std::size_t scans);

}  // namespace certalign::surveying
