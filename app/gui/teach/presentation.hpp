#pragma once

#include <QRect>

#include "app/gui/feature.hpp"

class QLabel;

namespace certalign::gui {

class LessonPlayer;
class Watching;

/// Decides which parts of the window are out: fewer for the animation view and for a projector, but
/// always those that the lesson's step names.
class Presentation : public Feature {
 public:
  Presentation(const Workbench& workbench, Watching& watching, LessonPlayer& lessons);

 private:
  void present(bool on);
  void arrange();
  void show_verdict();

  Watching& watching_;
  LessonPlayer& lessons_;
  QLabel* verdict_;
  bool is_large_ = false;  ///< The settings and the tabs give their room to the 3D view.
  bool is_presenting_ = false;
  bool needs_verdict_ = false;
  Qt::WindowStates state_before_;
  QRect place_before_;
};

}  // namespace certalign::gui
