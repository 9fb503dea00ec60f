#pragma once

#include <QColor>
#include <memory>
#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/run/report.hpp"
#include "widgets/scene/clouds/display_cloud.hpp"
#include "widgets/scene/scene_options.hpp"

namespace certalign::widgets {

struct SiteScan {
  std::shared_ptr<const Cloud> cloud;  ///< Null if it could not be read.
  Pose pose;                           ///< Into the frame of its group.
  std::size_t group = 0;
  Vector3 position = Vector3::Zero();  ///< Of its node, in its own frame.
  QColor colour;
  bool is_visible = true;
  bool is_chosen = false;
  PointValues distances;  ///< To the other scans, with NaN where none is near. May be null.
};

struct SiteLink {
  std::size_t source = 0;
  std::size_t target = 0;
  Verdict verdict = Verdict::none;
  bool is_used = false;
  bool is_chosen = false;
};

/// A named point of one scan, in that scan's own coordinates.
struct SiteMark {
  std::size_t scan = 0;
  Vector3 position;
  QString name;
};

/// Many scans and the pose graph between them. Groups are drawn side by side.
struct Site {
  std::vector<SiteScan> scans;
  std::vector<SiteLink> links;
  std::size_t frame = 0;  ///< The scan whose group stays in place, and which says what is up.
  std::vector<SiteMark> marks;
  double distance_range = 1.0;  ///< Where the colours of the distances end.
};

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
