#pragma once

#include "app/gui/teach/lessons/lesson_player.hpp"
#include "app/gui/teach/movies.hpp"
#include "app/gui/teach/presentation.hpp"
#include "app/gui/teach/replay.hpp"
#include "app/gui/teach/watching.hpp"

namespace certalign::gui {

/// The timeline, Watch, the lessons, presenting and movies.
struct Teaching {
  explicit Teaching(const Workbench& workbench)
      : replay(workbench),
        watching(workbench, replay),
        lessons(workbench, replay, watching),
        presentation(workbench, watching, lessons),
        movies(workbench, replay, watching, lessons) {}

  Replay replay;
  Watching watching;
  LessonPlayer lessons;
  Presentation presentation;
  Movies movies;
};

}  // namespace certalign::gui
