#pragma once

#include <optional>

#include "widgets/scene/painting/legend.hpp"
#include "widgets/scene/scene.hpp"

namespace certalign::widgets {

// A site's pose graph, drawn over everything else.

QColor verdict_colour(const Theme& theme, Verdict verdict);

/// Where each scan's node is drawn, if it is. Nodes that would crowd are pushed apart, so that the
/// links between them can be seen and clicked.
std::vector<std::optional<QPointF>> node_places(const Scene& scene, const Projection& view);

void paint_pose_graph(QPainter& painter, const Scene& scene, const Projection& view);
void add_pose_graph_legend(const Scene& scene, Legend& legend);

std::optional<std::size_t> node_at(const Scene& scene, const Projection& view, QPointF pixel);
/// None under a node.
std::optional<std::size_t> link_at(const Scene& scene, const Projection& view, QPointF pixel);

}  // namespace certalign::widgets
