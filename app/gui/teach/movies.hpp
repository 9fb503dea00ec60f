#pragma once

#include "app/gui/feature.hpp"
#include "app/gui/teach/movie_encoder.hpp"

namespace certalign::gui {

class LessonPlayer;
class Replay;
class Watching;

/// File > Export > Movie: the lesson's step if one is open, and else the replay of the run.
class Movies : public Feature {
  Q_OBJECT

 public:
  Movies(const Workbench& workbench, Replay& replay, Watching& watching, LessonPlayer& lessons);

  /// A failure is shown as a message, and leaves any earlier file as it was.
  void record(const QString& path);

 signals:
  void ended(bool is_written);

 private:
  void ask_where();
  void encode(const QString& path);
  FrameSource frame_source() const;
  void save(const QString& path);
  void abandon();
  void fail(const QString& message);

  Replay& replay_;
  Watching& watching_;
  LessonPlayer& lessons_;
  widgets::MessageBar* prompt_ = add_prompt("movie-prompt");
  MovieEncoder* encoder_ = nullptr;
  int saving_ = 0;
};

}  // namespace certalign::gui
