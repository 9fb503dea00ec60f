#pragma once

#include "app/gui/teach/teaching.hpp"
#include "tests/gui/driver/driver.hpp"
#include "widgets/animation/animation_view.hpp"

namespace certalign::test {

/// A Driver that follows lessons and watches the animation view.
class Student : public Driver {
 public:
  gui::LessonPlayer& lessons = window.teaching().lessons;
  gui::Replay& replay = window.teaching().replay;
  widgets::Playback& playback = replay.playback();
  widgets::AnimationView& animation_view = find<widgets::AnimationView>("animation-view");

  /// Gives what the run refuted of the step that `begin` leads to, or else the error.
  QStringList after_step(const std::function<void()>& begin) const;
  QStringList open_own(const QByteArray& text);

  /// Lets whatever is playing come to its end at once.
  void rest() const;
  /// Goes to whichever of the animation view and the 3D view is on show.
  void hit(Qt::Key key);
  /// With the mouse, where it was last painted. Throws if it is not on offer.
  void click_handle(std::size_t id) const;
  /// The one that lies on top.
  std::size_t top_handle() const;
  double reading(const QString& name) const;
  QString caption() const;
};

}  // namespace certalign::test
