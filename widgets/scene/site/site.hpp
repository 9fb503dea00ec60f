#pragma once

#include <QColor>
#include <memory>
#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/run/report.hpp"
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

}  // namespace certalign::widgets
