#include "app/gui/main_window.hpp"

#include <QCloseEvent>
#include <QSettings>
#include <vector>

#include "app/gui/features.hpp"
#include "app/gui/files/file_opening.hpp"
#include "app/gui/files/projects.hpp"
#include "app/gui/files/recovery.hpp"
#include "app/gui/teach/teaching.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {

struct MainWindow::Parts {
  explicit Parts(WindowFrame& frame)
      : appearance(frame),
        scene(*new widgets::SceneView(&frame)),
        controls(frame, scene),
        workbench{frame,  appearance, scene,        controls, document, engine, reader,
                  writer, surveyor,   experimenter, runs,     opener,   display} {}

  Appearance appearance;
  widgets::SceneView& scene;
  SharedControls controls;
  Document document;
  JobRunner engine;
  JobRunner reader;
  JobRunner writer;
  JobRunner surveyor;
  JobRunner experimenter;
  RunController runs{document, engine};
  Opener opener{document, reader};
  Display display{document, runs, engine};
  Workbench workbench;

  FileOpening files{workbench};
  Projects projects{workbench};
  std::unique_ptr<Recovery> recovery;
  std::vector<std::unique_ptr<QObject>> features;
  std::optional<Teaching> teaching;
};

MainWindow::MainWindow() : parts_(std::make_unique<Parts>(*this)) {
  parts_->appearance.apply_theme(&messages());
  connect(&parts_->files, &FileOpening::project_chosen, &parts_->projects, &Projects::open);
  connect(&parts_->projects, &Projects::used, &parts_->files, &FileOpening::remember);

  // Menus, the toolbar and the tabs fill in this order.
  for (const auto make : {
           make_exports,
           make_report_details,
           make_picture_exports,
           make_copy_command,
           make_settings_files,
           make_setup,
           make_run_controls,
           make_job_status,
           make_scene_feed,
           make_view_menu,
           make_fit_colours,
           make_field_colours,
           make_auditor,
           make_result_view,
           make_threshold_tuner,
           make_ruler,
           make_pair_picker,
           make_hand_mover,
           make_selector,
           make_pair_editor,
           make_cropper,
           make_cleaner,
           make_run_history,
           make_sweeper,
           make_downsampled_preview,
           make_candidate_list,
           make_deviation_map,
           make_section,
           make_clipping,
           make_view_aids,
           make_survey_runs,
           make_survey_links,
           make_survey_control,
           make_survey_deviations,
           make_survey_exports,
           make_demo_menu,
           make_experiments,
       }) {
    parts_->features.push_back(make(parts_->workbench));
  }
  menu(Menu::view).addSeparator();
  parts_->teaching.emplace(parts_->workbench);
  parts_->features.push_back(make_help(parts_->workbench));
  connect(&parts_->files, &FileOpening::lesson_chosen, &teaching().lessons, &LessonPlayer::open);
  parts_->projects.add_closing_actions();
}

MainWindow::~MainWindow() = default;

const Workbench& MainWindow::workbench() const { return parts_->workbench; }

FileOpening& MainWindow::files() const { return parts_->files; }

Teaching& MainWindow::teaching() const { return *parts_->teaching; }

void MainWindow::begin_interactive_use() {
  restoreGeometry(QSettings().value("geometry").toByteArray());
  parts_->recovery = std::make_unique<Recovery>(parts_->workbench, parts_->projects);
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(parts_->projects.may_close());
  if (event->isAccepted()) {
    QSettings().setValue("geometry", saveGeometry());
    parts_->engine.discard();
    parts_->reader.discard();
    parts_->surveyor.discard();
    parts_->experimenter.discard();
  }
}

}  // namespace certalign::gui
