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

/// In east, north and height: of the check points, or else of the control points in use.
std::optional<Vector3> control_rms(const Survey& survey, bool of_check_points);

/// "RMS of 5 control points: 0.004 (east 0.002, ...)", for the control and for the check points.
std::vector<std::string> control_rms_texts(const Survey& survey, std::string_view unit);

/// "+0.0042". All of one survey have as many decimals.
std::string residual_text(const Survey& survey, double residual);

/// Just what a group's certificate covers.
std::string proof_text(const Group& group);

/// "1 → 4 → 2 → 1".
std::string loop_text(const Loop& loop);

/// Most searches between scans that share nothing are not worth a person's time.
bool is_notable(const Link& link);

}  // namespace certalign::surveying
