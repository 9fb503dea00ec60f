#pragma once

#include <QAction>
#include <QMenu>
#include <QObject>

#include "app/gui/align/run_controller.hpp"
#include "app/gui/document/document.hpp"
#include "app/gui/files/opener.hpp"
#include "app/gui/inspect/appearance.hpp"
#include "app/gui/inspect/display.hpp"
#include "app/gui/jobs/job_runner.hpp"
#include "app/gui/shared_controls.hpp"
#include "app/gui/window_frame.hpp"
#include "app/gui/workbench.hpp"
#include "widgets/controls/glyphs.hpp"
#include "widgets/controls/message_bar.hpp"

namespace certalign::gui {

/// One thing that the window can do. It adds its actions and widgets to the frame, and joins them
/// to the document. Features share nothing but the workbench.
class Feature : public QObject, protected Workbench {
 public:
  explicit Feature(const Workbench& workbench) : Workbench(workbench) {}

 protected:
  const Work& work() const { return document.work(); }

  /// Two clouds or a survey are on show.
  bool shows_clouds() const { return work().has_clouds() || document.shows_survey(); }
  const std::string& unit() const {
    return document.shows_survey() ? document.survey()->unit : work().inspection.unit;
  }

  /// Calls `update` now, and after every change to the work or the result.
  void follow_document(const std::function<void()>& update);
  /// Keeps the action enabled just while the condition on the document holds.
  QAction* enabled_while(const std::function<bool()>& condition, QAction* action);
  QAction* add_switch(QMenu& menu, const ActionOrName& which, const QString& text,
                      const QKeySequence& shortcut, const std::function<void(bool)>& switched);
  struct Tool {
    ActionOrName action;
    QString text;
    QString label;  ///< On its button.
    QKeySequence shortcut;
    widgets::Glyph glyph;
    QString help;
    bool suits_surveys = false;
  };
  /// A switch in the Tools menu and above the scene, for work that has clouds.
  QAction* add_tool(const Tool& tool, const std::function<void(bool)>& switched);
  /// One that takes over the pointer. It is also switched off by another, and by other work.
  QAction* add_pointer_tool(const Tool& tool, const std::function<void(bool)>& switched);
  /// A banner above the scene.
  widgets::MessageBar* add_prompt(const QString& name);
  /// A thread for this feature alone, whose failures are shown.
  JobRunner& add_runner();
  /// Calls `write` in the background, says that the file is written, and calls `then`.
  void write_in_background(
      const QString& path, const std::function<void(const RunControl&)>& write,
      const std::function<void()>& then = [] {});
  /// The sentences that `write` returns take the place of the message on show.
  void write_with_notes(const QString& path,
                        const std::function<std::vector<std::string>(const RunControl&)>& write);
  void write_text(const QString& path, const std::function<std::string()>& text);
  /// A passing word in the status bar.
  void confirm(const QString& text);

 private:
  std::vector<std::unique_ptr<JobRunner>> runners_;
};

/// No job is left, and the source is at rest.
bool is_idle(const Workbench& workbench);

/// Sets the text on the action's buttons, and its tooltip with the shortcut.
void describe(QAction* action, const QString& button_text, const QString& help);

}  // namespace certalign::gui
