#include <QDialog>
#include <QDir>
#include <QStandardPaths>

#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "app/gui/jobs/survey_files.hpp"
#include "app/gui/paths.hpp"
#include "engine/io/clouds/cloud_file.hpp"
#include "engine/solvers/solver_table.hpp"
#include "engine/synthetic/demos.hpp"
#include "engine/synthetic/site.hpp"
#include "widgets/controls/plain_text.hpp"
#include "widgets/dialogs/dialogs.hpp"
#include "widgets/panels/generator_form.hpp"
#include "widgets/text.hpp"

namespace certalign::gui {
namespace {

/// The paper's solver if it can take the problem, or else the first that can.
std::string solver_for(const synthetic::Problem& problem, const std::string& preferred) {
  std::string chosen;
  for (const solvers::Solver& solver : solvers::solver_table()) {
    const bool able = !solvers::why_not(solver, problem.model.motion) &&
                      (solver.takes_lines_and_planes || !problem.pairs.has_lines_or_planes());
    if (able && (chosen.empty() || solver.id == preferred)) {
      chosen = solver.id;
    }
  }
  return chosen.empty() ? Settings().solver : chosen;
}

Work generated_work(const synthetic::ProblemPreset& preset,
                    const synthetic::ProblemOptions& options) {
  const synthetic::Problem problem = synthetic::generate_problem(options);
  Work work = work_of_problem(problem);
  work.title = QObject::tr("Generated, seed %1").arg(options.seed);
  work.settings.solver = solver_for(problem, preset.solver);
  return work;
}

/// Its scans are files, because a survey reads them again for links, exports and projects.
SurveyWork demo_survey(const QString& folder, const RunControl& control) {
  QDir().mkpath(folder);
  const synthetic::Site site = synthetic::office_floor(2, 1);
  std::vector<surveying::Input> inputs;
  for (const synthetic::Scanner& scanner : site.stations) {
    const std::string name = "station" + std::to_string(inputs.size() + 1) + ".ply";
    inputs.push_back({.name = name, .path = native_path(folder) / name});
    io::write_cloud(inputs.back().path, synthetic::scan_scene(site.scene, scanner), {},
                    control.silent());
  }
  return {.title = QObject::tr("Offices"),
          .read = read_survey(inputs, control),
          .hidden = std::vector<bool>(inputs.size()),
          .unit = "m"};
}

/// The demos, and the dialog that generates a paper's experiment.
class DemoMenu : public Feature {
 public:
  explicit DemoMenu(const Workbench& workbench) : Feature(workbench) {
    QMenu& menu = frame.menu(Menu::demos);
    for (const synthetic::DemoEntry& demo : synthetic::demo_table()) {
      frame
          .add_action(
              menu, "demo-" + widgets::qt_text(demo.name),
              widgets::without_mnemonics(widgets::qt_text(demo.title)), {},
              [this, &demo] { opener.open_demo(demo.name, [this] { runs.run_and_show(); }); })
          ->setToolTip(widgets::plain_tooltip(widgets::qt_text(demo.summary)));
    }
    frame.add_action(menu, "demo-survey", tr("A survey of offices"), {}, [this] { open_survey(); })
        ->setToolTip(tr("Ten scans of a corridor and four like offices, put into one frame"));
    menu.addSeparator();
    frame.add_action(menu, "generate", tr("&Generate a Problem…"), Qt::CTRL | Qt::Key_G,
                     [this] { ask_for_problem(); });
  }

 private:
  void open_survey() {
    const QString folder =
        QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation) + "/demo-survey";
    const auto task = [this, folder](const RunControl& control) {
      return [this, survey = demo_survey(folder, control)] {
        opener.when_replaceable([this, survey] {
          document.reset({}, {}, nullptr, survey);
          runs.run_and_show();
        });
      };
    };
    reader.start({.title = tr("Generating the scans"), .task = task});
  }

  void ask_for_problem() {
    auto* form = new widgets::GeneratorForm(preset_, options_);
    const QDialog* dialog =
        widgets::open_dialog(&frame, tr("Generate a problem"), form, tr("Generate"));
    connect(dialog, &QDialog::accepted, this, [this, form] {
      preset_ = form->preset();
      options_ = form->options();
      opener.open(
          tr("Generating the problem"),
          [preset = synthetic::problem_presets()[preset_], options = options_](const RunControl&) {
            return generated_work(preset, options);
          },
          [this] { runs.run(); });
    });
  }

  std::size_t preset_ = 0;
  synthetic::ProblemOptions options_ = synthetic::problem_presets().front().options;
};

}  // namespace

std::unique_ptr<QObject> make_demo_menu(const Workbench& workbench) {
  return std::make_unique<DemoMenu>(workbench);
}

}  // namespace certalign::gui
