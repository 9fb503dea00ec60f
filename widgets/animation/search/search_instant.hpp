#pragma once

#include <optional>
#include <vector>

#include "engine/teach/run_timeline.hpp"

namespace certalign::widgets {

/// How far a cell has got in each of its changes, from 0 to 1.
struct CellLook {
  std::size_t place = 0;  ///< Among the timeline's cells.
  double parted = 1.0;    ///< From its parent's shape to its own.
  double dimmed = 0.0;
  double gone = 0.0;
  double luck = 0.0;  ///< A fixed, evenly spread number: it picks samples that do not flicker.
};

/// Where a timeline stands at one time. Costs are in pairs, and glide from one value to the next.
struct SearchInstant {
  SearchInstant(const teach::RunTimeline& told, double at);

  const teach::RunTimeline& timeline;
  double time;

  std::vector<CellLook> cells;  ///< Those that can be seen.
  std::size_t open_cells = 0;
  double share_left = 1.0;
  double best_cost = 0.0;
  double lower_bound = 0.0;  ///< Of every pose.
  std::optional<Pose> best;
  /// The cell under test, or the one that the viewer has selected.
  std::optional<CellRecord> tested;

  double in_pairs(double cost) const;
  /// The cell that it came from, or else itself.
  const teach::CellLife& origin_of(const CellLook& look) const;
};

}  // namespace certalign::widgets
