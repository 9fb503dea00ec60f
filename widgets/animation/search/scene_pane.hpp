#pragma once

#include <vector>

#include "widgets/animation/animation.hpp"
#include "widgets/animation/models.hpp"
#include "widgets/animation/search/search_instant.hpp"

namespace certalign::widgets {

/// A few points of the source that lie far apart. Where they can go tells where all of it can.
std::vector<Vector3> probe_points_of(const Model& source);

/// The furthest that an open cell could put a pin from where the best pose does.
double furthest_reach(const SearchInstant& now, const std::vector<Vector3>& probe_points);

/// The two clouds with their pairs: side by side until the search begins or the run ends, and then
/// at the best pose, with a ghost at the tested one and the region that the probe points can still
/// reach. `spread` is about how far the cells in view move the source.
void paint_scene(const Canvas& canvas, const QRectF& rect, const SearchInstant& now,
                 const Models& models, double spread, const Showing& showing);

}  // namespace certalign::widgets
