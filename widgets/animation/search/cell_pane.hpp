#pragma once

#include "engine/teach/camera_track.hpp"
#include "widgets/animation/animation.hpp"
#include "widgets/animation/search/search_instant.hpp"

namespace certalign::widgets {

/// Draws one half of each cell: in the ball of rotations, on a dial where the axis is known, or in
/// the box of translations. Each open cell is offered as a handle, by its place in the timeline.
void paint_cells(Canvas& canvas, const QRectF& rect, const SearchInstant& now, teach::Half half,
                 const teach::CameraTrack& track, const Showing& showing);

}  // namespace certalign::widgets
