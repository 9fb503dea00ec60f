#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/surveying/pose_graph/overlap.hpp"
#include "engine/surveying/pose_graph/pose_graph.hpp"

namespace certalign::surveying {

struct Adjustment {
  std::vector<Pose> poses;
  std::vector<std::optional<Uncertainty>> uncertainties;  ///< Against the anchor, which has none.
};

/// Refines all the poses together on the scans' own points. `overlaps` has one for each edge; an
/// edge with a null one is held by its ties, and a scan that hangs on such edges gets no error bar.
/// `stations` are the pose graph's scans. Stop throws Cancelled.
Adjustment adjust(const PoseGraph& pose_graph, std::span<const Station* const> stations,
                  std::span<const Overlap* const> overlaps, std::vector<Pose> poses,
                  const RunControl& control);

}  // namespace certalign::surveying
