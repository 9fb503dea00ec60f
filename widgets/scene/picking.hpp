#pragma once

#include <QPointF>
#include <optional>

#include "widgets/scene/painting/drawing.hpp"

namespace certalign::widgets {

double distance_to_segment(QPointF pixel, QPointF from, QPointF to);

/// The drawn pair whose line passes nearest to a pixel. The bolder line wins a close call.
std::optional<PairIndex> pair_at(const Drawing& drawing, const Projection& view, QPointF pixel);

/// The foremost point near a pixel: of a cloud, or of the pairs' ends where there is no cloud.
std::optional<PickedPoint> point_at(const Scene& scene, const Projection& view, QPointF pixel);

/// The same among a site's scans: the scan, and the point in its own coordinates.
std::optional<std::pair<std::size_t, Vector3>> scan_point_at(const Scene& scene,
                                                             const Projection& view, QPointF pixel);

/// Where that point is drawn, or the foremost of a site.
std::optional<Vector3> place_at(const Scene& scene, const Projection& view, QPointF pixel);

}  // namespace certalign::widgets
