#pragma once

#include <QTabWidget>
#include <memory>
#include <optional>
#include <vector>

#include "widgets/scene/scene_options.hpp"
#include "widgets/survey/survey_rows.hpp"
#include "widgets/theme.hpp"

class QComboBox;
class QLabel;
class QTableView;

namespace certalign::widgets {

class ParameterForm;
class SceneView;

/// A scan's points with their distances to the other scans.
struct ScanDistances {
  std::shared_ptr<const Cloud> cloud;
  PointValues distances;
};

/// A survey's list of scans, and its tables of links, loops, joins and control points. It draws the
/// survey in the 3D view.
class SurveyPanels : public QObject {
  Q_OBJECT

 public:
  struct Actions {
    QAction* make_reference = nullptr;
    QAction* add_scans = nullptr;
    QAction* remove_scans = nullptr;
    QAction* open_link = nullptr;
    QAction* add_link = nullptr;
    QAction* drop_link = nullptr;
    QAction* free_link = nullptr;
    QAction* take_join = nullptr;
    QAction* mark_points = nullptr;
    QAction* unmark_point = nullptr;
    QAction* switch_role = nullptr;
  };

  /// The caller gives `side` and `tables` their places.
  SurveyPanels(SceneView& scene, const Actions& actions, QObject* parent);

  void set_theme(const Theme& theme);
  void show_survey(SurveyView view);

  QWidget* side() const { return side_; }
  QWidget* tables() const { return tabs_; }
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
  /// One for each scan, in the place of its sample. None ends that.
  void show_distances(std::vector<ScanDistances> distances, double range);

 signals:
  void choice_changed();
  void link_activated(const certalign::surveying::Link& link);
  void visibility_toggled(std::size_t scan, bool is_visible);
  void settings_edited(const QString& what, const certalign::Settings& settings);

 private:
  void make_side(const Actions& actions);
  void make_tables(const Actions& actions);
  void follow_clicks();
  void list_links();
  void show_verdict();
  void show_tables();
  void show_site();

  Theme theme_;
  SurveyView view_;
  std::vector<surveying::Link> links_;  ///< Those that are listed and drawn.
  std::pair<std::size_t, std::shared_ptr<const Cloud>> whole_scan_;
  std::vector<ScanDistances> distances_;
  double distance_range_ = 1.0;
  SceneView& scene_;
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
  QWidget* side_ = nullptr;
  QTabWidget* tabs_ = nullptr;
  QWidget* card_ = nullptr;
  QLabel* headline_;
  QLabel* summary_;
  QLabel* proof_;
  QComboBox* unit_;
  ParameterForm* form_;
};

}  // namespace certalign::widgets
