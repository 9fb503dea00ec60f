#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/files/destination.hpp"
#include "app/gui/paths.hpp"
#include "engine/base/errors.hpp"
#include "engine/flags/settings_file.hpp"
#include "engine/solvers/solver_table.hpp"
#include "widgets/panels/parameter_form.hpp"

namespace certalign::gui {
namespace {

/// Loads and saves the settings file that the command line and Python read too.
class SettingsFiles : public Feature {
 public:
  explicit SettingsFiles(const Workbench& workbench) : Feature(workbench) {
    QMenu& menu = frame.menu(Menu::file);
    const QStringList filters{tr("Settings (*.json)"), tr("All files (*)")};
    frame.add_action(menu, "load-settings", tr("Load Settin&gs…"), {}, [=, this] {
      widgets::choose_file(&frame, {tr("Load settings"), filters},
                           [this](const QString& path) { load(path); });
    });
    frame.add_action(menu, "save-settings", tr("Sa&ve Settings…"), {}, [=, this] {
      widgets::finish_typing();
      const Settings settings =
          document.shows_survey() ? document.survey()->plan.settings : work().settings;
      choose_output(frame, work(), {tr("Save the settings"), filters, "settings.json"},
                    [this, settings](const QString& path) {
                      write_text(path, [settings] { return flags::settings_json(settings); });
                    });
    });
  }

 private:
  void load(const QString& path) {
    const auto task = [this, path](const RunControl&) {
      const Settings settings = flags::read_settings(native_path(path));
      try {
        solvers::check_settings(settings);
      } catch (const UsageError& error) {
        throw FileError("Cannot use " + path.toStdString() + ". " + error.what());
      }
      return [this, path, settings] {
        if (document.shows_survey()) {
          surveying::Plan plan = document.survey()->plan;
          plan.settings = settings;
          document.edit_plan(tr("load settings"), plan);
        } else {
          document.edit_settings(tr("load settings"), settings);
        }
        confirm(tr("Loaded %1").arg(path));
      };
    };
    reader.enqueue({.title = tr("Reading the settings"), .task = task});
  }
};

}  // namespace

std::unique_ptr<QObject> make_settings_files(const Workbench& workbench) {
  return std::make_unique<SettingsFiles>(workbench);
}

}  // namespace certalign::gui
