#pragma once

#include <array>

namespace certalign::widgets {
class SceneView;
}  // namespace certalign::widgets

namespace certalign::gui {

class Appearance;
class Display;
class Document;
class JobRunner;
class Opener;
class RunController;
class WindowFrame;
struct SharedControls;

/// The parts that every feature of the window works with. A feature is a QObject that takes this,
/// adds its actions and widgets to the frame, and is destroyed before any of them.
struct Workbench {
  WindowFrame& frame;
  Appearance& appearance;
  widgets::SceneView& scene;
  const SharedControls& controls;
  Document& document;
  JobRunner& engine;  ///< Solves. A new job takes the place of the one before.
  JobRunner& reader;
  JobRunner& writer;        ///< Its jobs wait their turn, and closing waits for them.
  JobRunner& surveyor;      ///< Its job goes on while a link is open.
  JobRunner& experimenter;  ///< Its job goes on whatever is opened.
  RunController& runs;
  Opener& opener;
  Display& display;

  /// Those that Stop ends, in the order in which the status bar names their jobs.
  std::array<JobRunner*, 5> shared_runners() const {
    return {&reader, &writer, &engine, &surveyor, &experimenter};
  }
};

}  // namespace certalign::gui
