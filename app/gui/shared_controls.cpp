#include "app/gui/shared_controls.hpp"

#include "widgets/panels/parameter_form.hpp"
#include "widgets/panels/settings_panel.hpp"
#include "widgets/panels/welcome_page.hpp"
#include "widgets/plots/bounds_plot.hpp"
#include "widgets/plots/histogram_plot.hpp"

namespace certalign::gui {
namespace {

/// The name is for the tests.
template <typename Control>
Control* named_child(QWidget& window, const char* name) {
  auto* control = new Control(&window);
  control->setObjectName(name);
  return control;
}

}  // namespace

SharedControls::SharedControls(QWidget& window, widgets::SceneView& scene)
    : open_source(named_child<QAction>(window, "open-source")),
      open_target(named_child<QAction>(window, "open-target")),
      open_pairs(named_child<QAction>(window, "open-pairs")),
      stop(named_child<QAction>(window, "stop")),
      pick(named_child<QAction>(window, "pick")),
      show_rival(named_child<QAction>(window, "rival")),
      show_candidates_tab(named_child<QAction>(window, "tab-candidates")),
      show_audited(named_child<QAction>(window, "show-audited")),
      adopt_audited(named_child<QAction>(window, "adopt-audited")),
      end_audit(named_child<QAction>(window, "end-audit")),
      survey_actions{.make_reference = named_child<QAction>(window, "make-reference"),
                     .add_scans = named_child<QAction>(window, "add-scans"),
                     .remove_scans = named_child<QAction>(window, "remove-scans"),
                     .open_link = named_child<QAction>(window, "open-link"),
                     .add_link = named_child<QAction>(window, "add-link"),
                     .drop_link = named_child<QAction>(window, "drop-link"),
                     .free_link = named_child<QAction>(window, "free-link"),
                     .take_join = named_child<QAction>(window, "take-join"),
                     .mark_points = named_child<QAction>(window, "mark-points"),
                     .unmark_point = named_child<QAction>(window, "unmark-point"),
                     .switch_role = named_child<QAction>(window, "switch-role")},
      export_menu(named_child<QMenu>(window, "exports")),
      survey_menu(named_child<QMenu>(window, "survey-menu")),
      cloud_colouring_menu(named_child<QMenu>(window, "cloud-colourings")),
      welcome(new widgets::WelcomePage),
      unit(widgets::panel_combo_box()),
      settings(new widgets::SettingsPanel),
      bounds(new widgets::BoundsPlot),
      histogram(new widgets::HistogramPlot),
      survey(new widgets::SurveyPanels(scene, survey_actions, &window)) {}

}  // namespace certalign::gui
