#pragma once

#include <optional>

#include "app/gui/feature.hpp"
#include "app/gui/teach/lessons/lesson.hpp"

namespace certalign::widgets {
class LessonCard;
}  // namespace certalign::widgets

namespace certalign::gui {

class Replay;
class Watching;

/// Goes through a lesson: each step's problem is really solved, and its claims are checked.
class LessonPlayer : public Feature {
  Q_OBJECT

 public:
  LessonPlayer(const Workbench& workbench, Replay& replay, Watching& watching);

  /// A file that cannot be read leaves everything as it was, with a message.
  void open(const QString& path, const Opener::Then& then = {}) { open_at(path, 0, then); }
  /// `place` counts the steps from 0.
  void open_at(const QString& path, std::size_t place, const Opener::Then& then = {});
  /// Past the last step of a built-in lesson comes the next lesson.
  void turn(int by);
  void close();
  /// Puts the card beside the scene, or above it.
  void place_card(bool beside);

  bool is_open() const { return lesson_.has_value(); }
  /// The step's, from `lesson_view_names`.
  QStringList views() const;
  /// The times of the playback between which the step plays, if it is on a stage.
  std::optional<std::pair<double, double>> span() const;

 signals:
  /// Another step has begun, or the lesson has been closed.
  void step_changed();
  /// A step is set up. The list says which of its claims the run refutes.
  void step_shown(const QStringList& refutations);

 private:
  void add_menu();
  void go_to(const Lesson& lesson, std::size_t place, const Opener::Then& then = {});
  QString sequel() const;
  void begin_step();
  void show_views(const QStringList& names);
  void finish_step();
  QStringList check_claims() const;
  void set_view_options(widgets::PairColouring colouring, bool shows_inset);

  Replay& replay_;
  Watching& watching_;
  widgets::LessonCard* card_;
  std::optional<Lesson> lesson_;
  std::size_t place_ = 0;
  std::optional<LessonProblem> opened_;
  Work opened_work_;
};

}  // namespace certalign::gui
