#pragma once

#include <span>
#include <string>
#include <string_view>

#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

// A survey in words, alike in the terminal, the window and the report. They count scans and groups
// from one.

bool is_in_doubt(const Survey& survey, const Placement& placement);
bool has_left_stated_pose(const Survey& survey, const Placement& placement);

/// Clear if every readable scan is in one group and the run came to its end.
Verdict verdict_of(const Survey& survey, std::span<const Scan> scans);

/// "All 7 scans in one frame", "6 of 8 scans in one frame".
std::string headline_of(const Survey& survey, std::span<const Scan> scans);

/// What was used, and what needs a look.
std::string summary_of(const Survey& survey, std::span<const Scan> scans);

/// Just what a group's certificate covers.
std::string proof_text(const Group& group);

/// "1 → 4 → 2 → 1".
std::string loop_text(const Loop& loop);

/// Most searches between scans that share nothing are not worth a person's time.
bool is_notable(const Link& link);

}  // namespace certalign::surveying
