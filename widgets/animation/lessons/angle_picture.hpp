#pragma once

#include <vector>

#include "engine/teach/angle_search.hpp"
#include "widgets/animation/lessons/angle_views.hpp"

namespace certalign::widgets {

/// How far each part of a round of the search has got, from 0 to 1.
struct AngleInstant {
  double traced = 1.0;  ///< The cost curve, before the search.
  std::size_t round = 0;
  double chosen = 1.0;  ///< The interval to split is marked.
  double parted = 1.0;  ///< Its halves' lower bounds rise.
  double tested = 1.0;  ///< Their middles are tried, and the best cost falls.
  double pruned = 1.0;  ///< Hopeless intervals turn grey.
};

/// The cost curve with a lower bound under each interval, and the tree of the intervals beneath it.
/// `costs` are at evenly spaced angles. Each open interval is offered as a handle.
void paint_angle_search(Canvas& canvas, QRectF rect, const teach::AngleSearch& search,
                        const std::vector<double>& costs, const AngleInstant& now,
                        const Showing& showing);

}  // namespace certalign::widgets
