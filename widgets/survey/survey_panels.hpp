#pragma once

#include <QWidget>
#include <memory>
#include <optional>
#include <vector>

#include "widgets/survey/survey_rows.hpp"
#include "widgets/theme.hpp"

class QComboBox;
class QLabel;
class QTabWidget;
class QTableView;

namespace certalign::widgets {

class ParameterForm;
class SceneView;

/// A survey: its scans, the network over the site, and the tables of links, loops, joins and
/// control points.
class SurveyPanels : public QWidget {
  Q_OBJECT

 public:
  struct Actions {
    QAction* make_reference = nullptr;
    QAction* open_link = nullptr;
    QAction* add_link = nullptr;
    QAction* drop_link = nullptr;
    QAction* free_link = nullptr;
    QAction* take_join = nullptr;
    QAction* mark_points = nullptr;
    QAction* unmark_point = nullptr;
    QAction* switch_role = nullptr;
  };

  explicit SurveyPanels(const Actions& actions);

  void set_theme(const Theme& theme);
  void show_survey(SurveyView view);

  SceneView& scene() const { return *scene_; }
  QComboBox& unit_choice() const { return *unit_; }
  std::vector<std::size_t> chosen_scans() const;
  std::optional<surveying::Link> chosen_link() const;
  std::optional<surveying::PossibleJoin> chosen_join() const;
  /// Among the control points.
  std::optional<std::size_t> chosen_point() const;
  /// Brings their table to the front.
  void choose_point(std::size_t point);
  /// Draws this scan alone, with these points in the place of its sample. Null ends that.
  void show_whole_scan(std::size_t scan, std::shared_ptr<const Cloud> cloud);

 signals:
  void choice_changed();
  void link_activated(const certalign::surveying::Link& link);
  void visibility_toggled(std::size_t scan, bool is_visible);
  void settings_edited(const QString& what, const certalign::Settings& settings);

 private:
  QWidget* make_side(const Actions& actions);
  QWidget* make_tables(const Actions& actions);
  void show_verdict();
  void show_tables();
  void show_site();

  Theme theme_;
  SurveyView view_;
  std::vector<surveying::Link> links_;  ///< Those that are listed and drawn.
  std::pair<std::size_t, std::shared_ptr<const Cloud>> whole_scan_;
  SceneView* scene_;
  TextTable* scan_rows_;
  TextTable* link_rows_;
  TextTable* loop_rows_;
  TextTable* join_rows_;
  TextTable* point_rows_;
  QTableView* scans_;
  QTableView* link_table_;
  QTableView* loops_;
  QTableView* joins_;
  QTableView* points_;
  QTabWidget* tabs_ = nullptr;
  QWidget* card_ = nullptr;
  QLabel* headline_;
  QLabel* summary_;
  QLabel* proof_;
  QComboBox* unit_;
  ParameterForm* form_;
};

}  // namespace certalign::widgets
