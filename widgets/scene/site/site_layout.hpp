#pragma once

#include <vector>

#include "widgets/scene/clouds/display_cloud.hpp"
#include "widgets/scene/site/site.hpp"

namespace certalign::widgets {

/// A site, with its clouds made ready to draw.
struct ShownSite {
  Site given;
  std::vector<DisplayCloud> displays;  ///< One for each scan, as are the next.
  std::vector<Pose> placements;        ///< From its file's coordinates to where it is drawn.
  std::vector<Vector3> outline;        ///< Of what is visible, as it is drawn.
  /// For each scan of an indoor site, a height between its scanner and its ceiling.
  std::vector<std::optional<double>> ceiling_cuts;
  std::optional<std::size_t> hovered_link;

  bool draws(std::size_t scan) const {
    return given.scans[scan].is_visible && displays[scan].ready > 0;
  }

  /// Sets the groups out in rows across the first view, the largest first.
  void lay_out(const Viewpoint& viewpoint);
};

}  // namespace certalign::widgets
