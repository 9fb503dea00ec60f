#include "app/gui/feature.hpp"

#include <QFileInfo>
#include <QStatusBar>
#include <algorithm>

#include "app/gui/paths.hpp"
#include "engine/io/atomic_file.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/scene/scene_view.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {

void Feature::follow_document(const std::function<void()>& update) {
  connect(&document, &Document::work_changed, this, update);
  connect(&document, &Document::result_changed, this, update);
  update();
}

QAction* Feature::enabled_while(const std::function<bool()>& condition, QAction* action) {
  const auto update = [condition, action] { action->setEnabled(condition()); };
  connect(&document, &Document::experiment_changed, this, update);
  follow_document(update);
  return action;
}

QAction* Feature::add_switch(QMenu& menu, const ActionOrName& which, const QString& text,
                             const QKeySequence& shortcut,
                             const std::function<void(bool)>& switched) {
  QAction* action = frame.add_action(menu, which, text, shortcut, [] {});
  action->setCheckable(true);
  connect(action, &QAction::triggered, this, switched);
  return action;
}

QAction* Feature::add_tool(const Tool& tool, const std::function<void(bool)>& switched) {
  QAction* action =
      add_switch(frame.menu(Menu::tools), tool.action, tool.text, tool.shortcut, switched);
  action->setIcon(widgets::glyph_icon(tool.glyph));
  describe(action, tool.label, tool.help);
  frame.place_tool(action, false);
  return enabled_while(
      [this, suits_surveys = tool.suits_surveys] {
        return suits_surveys ? shows_clouds() : work().has_clouds();
      },
      action);
}

QAction* Feature::add_pointer_tool(const Tool& tool, const std::function<void(bool)>& switched) {
  QAction* action = add_tool(tool, [this](bool) { scene.setFocus(); });
  frame.place_tool(action, true);
  connect(action, &QAction::toggled, this, switched);
  connect(&document, &Document::was_reset, this, [action] { action->setChecked(false); });
  return action;
}

widgets::MessageBar* Feature::add_prompt(const QString& name) {
  auto* prompt = new widgets::MessageBar;
  prompt->setObjectName(name);
  frame.add_widget(Area::above_scene, prompt);
  appearance.apply_theme(prompt);
  return prompt;
}

JobRunner& Feature::add_runner() {
  JobRunner& runner = *runners_.emplace_back(std::make_unique<JobRunner>());
  runner.setParent(&frame);  // So that `is_idle` finds it.
  connect(&runner, &JobRunner::failed, this,
          [this](int, const QString& message) { frame.messages().error(message); });
  return runner;
}

bool is_idle(const Workbench& workbench) {
  return std::ranges::none_of(workbench.shared_runners(), &JobRunner::busy) &&
         std::ranges::none_of(workbench.frame.findChildren<JobRunner*>(Qt::FindDirectChildrenOnly),
                              &JobRunner::busy) &&
         !workbench.display.is_gliding();
}

void Feature::write_in_background(const QString& path,
                                  const std::function<void(const RunControl&)>& write,
                                  const std::function<void()>& then) {
  const auto task = [this, path, write, then](const RunControl& control) {
    write(control);
    return [this, path, then] {
      confirm(tr("Wrote %1").arg(path));
      then();
    };
  };
  writer.enqueue({.title = tr("Writing %1").arg(QFileInfo(path).fileName()), .task = task});
}

void Feature::write_with_notes(
    const QString& path, const std::function<std::vector<std::string>(const RunControl&)>& write) {
  const auto notes = std::make_shared<QStringList>();
  write_in_background(
      path,
      [write, notes](const RunControl& control) {
        for (const std::string& note : write(control)) {
          *notes << widgets::qt_text(note);
        }
      },
      [this, notes] { frame.messages().post(widgets::MessageBar::Kind::note, notes->join('\n')); });
}

void Feature::write_text(const QString& path, const std::function<std::string()>& text) {
  write_in_background(
      path, [path, text](const RunControl&) { io::write_file(native_path(path), text()); });
}

void Feature::confirm(const QString& text) { frame.statusBar()->showMessage(text, 6000); }

void describe(QAction* action, const QString& button_text, const QString& help) {
  const QString keys = action->shortcut().toString(QKeySequence::NativeText);
  action->setIconText(button_text);
  action->setToolTip(widgets::plain_tooltip(keys.isEmpty() ? help : help + " (" + keys + ")"));
}

}  // namespace certalign::gui
