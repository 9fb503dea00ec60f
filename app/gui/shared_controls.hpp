#pragma once

#include <QAction>
#include <QMenu>

#include "widgets/survey/survey_panels.hpp"

namespace certalign::widgets {
class BoundsPlot;
class HistogramPlot;
class SettingsPanel;
class WelcomePage;
}  // namespace certalign::widgets

namespace certalign::gui {

/// The actions, menus and widgets that more than one feature uses. They exist before any feature
/// does, so the features' order decides only where things stand in the menus and the panels. Each
/// gets its text, its place and its behaviour from one feature.
struct SharedControls {
  SharedControls(QWidget& window, widgets::SceneView& scene);

  QAction* open_source;
  QAction* open_target;
  QAction* open_pairs;
  QAction* stop;
  QAction* pick;
  QAction* show_rival;
  QAction* show_candidates_tab;
  QAction* show_audited;
  QAction* adopt_audited;
  QAction* end_audit;
  widgets::SurveyPanels::Actions survey_actions;

  QMenu* export_menu;
  QMenu* survey_menu;
  QMenu* cloud_colouring_menu;

  widgets::WelcomePage* welcome;
  QComboBox* unit;
  widgets::SettingsPanel* settings;
  widgets::BoundsPlot* bounds;
  widgets::HistogramPlot* histogram;
  widgets::SurveyPanels* survey;
};

}  // namespace certalign::gui
