#pragma once

#include <QObject>
#include <memory>

#include "app/gui/workbench.hpp"

namespace certalign::gui {

// The features that nothing else needs to call. Each lives in the file of its name.

std::unique_ptr<QObject> make_exports(const Workbench& workbench);
std::unique_ptr<QObject> make_copy_command(const Workbench& workbench);
std::unique_ptr<QObject> make_settings_files(const Workbench& workbench);
std::unique_ptr<QObject> make_setup(const Workbench& workbench);
std::unique_ptr<QObject> make_run_controls(const Workbench& workbench);
std::unique_ptr<QObject> make_job_status(const Workbench& workbench);
std::unique_ptr<QObject> make_scene_feed(const Workbench& workbench);
std::unique_ptr<QObject> make_view_menu(const Workbench& workbench);
std::unique_ptr<QObject> make_fit_colours(const Workbench& workbench);
std::unique_ptr<QObject> make_field_colours(const Workbench& workbench);
std::unique_ptr<QObject> make_result_view(const Workbench& workbench);
std::unique_ptr<QObject> make_threshold_tuner(const Workbench& workbench);
std::unique_ptr<QObject> make_pair_picker(const Workbench& workbench);
std::unique_ptr<QObject> make_pair_editor(const Workbench& workbench);
std::unique_ptr<QObject> make_cropper(const Workbench& workbench);
std::unique_ptr<QObject> make_cleaner(const Workbench& workbench);
std::unique_ptr<QObject> make_run_history(const Workbench& workbench);
std::unique_ptr<QObject> make_sweeper(const Workbench& workbench);
std::unique_ptr<QObject> make_candidate_list(const Workbench& workbench);
std::unique_ptr<QObject> make_picture_exports(const Workbench& workbench);
std::unique_ptr<QObject> make_auditor(const Workbench& workbench);
std::unique_ptr<QObject> make_deviation_map(const Workbench& workbench);
std::unique_ptr<QObject> make_section(const Workbench& workbench);
std::unique_ptr<QObject> make_clipping(const Workbench& workbench);
std::unique_ptr<QObject> make_view_aids(const Workbench& workbench);
std::unique_ptr<QObject> make_ruler(const Workbench& workbench);
std::unique_ptr<QObject> make_hand_mover(const Workbench& workbench);
std::unique_ptr<QObject> make_selector(const Workbench& workbench);
std::unique_ptr<QObject> make_downsampled_preview(const Workbench& workbench);
std::unique_ptr<QObject> make_survey_runs(const Workbench& workbench);
std::unique_ptr<QObject> make_survey_links(const Workbench& workbench);
std::unique_ptr<QObject> make_report_details(const Workbench& workbench);
std::unique_ptr<QObject> make_survey_control(const Workbench& workbench);
std::unique_ptr<QObject> make_survey_deviations(const Workbench& workbench);
std::unique_ptr<QObject> make_survey_exports(const Workbench& workbench);
std::unique_ptr<QObject> make_demo_menu(const Workbench& workbench);
std::unique_ptr<QObject> make_experiments(const Workbench& workbench);
std::unique_ptr<QObject> make_help(const Workbench& workbench);

}  // namespace certalign::gui
