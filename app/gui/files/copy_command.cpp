#include <QApplication>
#include <QClipboard>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/files/repeat_command.hpp"
#include "widgets/dialogs/dialogs.hpp"

namespace certalign::gui {
namespace {

/// Copies a command that repeats the run on show.
class CopyCommand : public Feature {
 public:
  explicit CopyCommand(const Workbench& workbench) : Feature(workbench) {
    enabled_while(
        [this] { return document.result_fits(); },
        frame.add_action(frame.menu(Menu::file), "copy-command", tr("Copy as Comma&nd Line"),
                         Qt::CTRL | Qt::ALT | Qt::Key_C, [this] { copy(document.result()); }));
  }

 private:
  void copy(const SharedRun& run) {
    if (!has_unwritten_inputs(run->work)) {
      put_on_clipboard(command_to_repeat(*run, {}, {}));
      return;
    }
    widgets::ask(
        &frame, tr("The command needs this run's inputs as files."),
        tr("They were edited, cropped or generated in the window. Choose a folder to write them "
           "to. Nothing in it will be replaced."),
        {{tr("&Choose a Folder…"), [this, run] {
            widgets::choose_folder(
                &frame, tr("Folder for the run's inputs"),
                [this, run](const QString& folder) { write_and_copy(run, folder); });
          }}});
  }

  void write_and_copy(const SharedRun& run, const QString& folder) {
    const QString stem =
        folder + "/" + output_stem(run->work) + "-run" + QString::number(run->number);
    writer.enqueue({.title = tr("Writing the run's inputs"),
                    .task = [this, run, stem](const RunControl& control) {
                      return [this, command = command_to_repeat(*run, stem, control)] {
                        put_on_clipboard(command);
                      };
                    }});
  }

  void put_on_clipboard(const QString& command) {
    QApplication::clipboard()->setText(command);
    confirm(tr("Copied: %1").arg(command));
  }
};

}  // namespace

std::unique_ptr<QObject> make_copy_command(const Workbench& workbench) {
  return std::make_unique<CopyCommand>(workbench);
}

}  // namespace certalign::gui
