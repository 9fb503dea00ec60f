#pragma once

#include <array>
#include <vector>

#include "app/gui/feature.hpp"

namespace certalign::gui {

/// Two runs' poses, flipped between in the view or seen side by side.
class RunPair : public Feature {
 public:
  explicit RunPair(const Workbench& workbench);

  /// Any number but two ends the comparison.
  void choose(const std::vector<SharedRun>& chosen);

  QAction* flip_action() const { return flip_; }
  QAction* beside_action() const { return beside_; }

 private:
  void show_first();
  void show_second(bool shown);

  std::array<SharedRun, 2> pair_;
  QAction* flip_ = nullptr;
  QAction* beside_ = nullptr;
  widgets::SceneView* second_ = nullptr;
  QString caption_;  ///< Of the pose that this has put on show.
};

}  // namespace certalign::gui
