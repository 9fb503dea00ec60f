#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/surveying/links/pair_checks.hpp"
#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// The poses that the scans came with, and what their overlaps say of them.
struct StatedPoses {
  struct Statement {
    Pose pose;
    /// Poses of different frames say nothing about each other: those of two E57 files, say.
    std::size_t frame = 0;
  };

  std::vector<std::optional<Statement>> stations;  ///< Empty if none has any.
  Searches links;               ///< Refined from the stated poses. They owe nothing to other links.
  std::vector<Ends> conflicts;  ///< Pairs that contradict each other as they are stated.

  /// Of the first station on the second, if both are stated in one frame.
  std::optional<Pose> pose_between(Ends ends) const;
};

/// From the plan's starts, or else from the files. Scans are taken to be in one frame already if
/// they come from E57 or PTX files with different scanner positions, or have map coordinates, or if
/// most of them prove to fit each other as they are. Stop throws Cancelled.
StatedPoses stated_poses(std::span<const Scan> scans, const Stations& stations, const Plan& plan,
                         PairChecks& checks, const RunControl& control);

}  // namespace certalign::surveying
