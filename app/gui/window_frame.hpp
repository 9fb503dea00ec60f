#pragma once

#include <QKeySequence>
#include <QMainWindow>
#include <array>
#include <cstdint>
#include <functional>
#include <variant>

class QActionGroup;
class QBoxLayout;
class QSplitter;
class QStackedWidget;
class QTabWidget;

namespace certalign::widgets {
class MessageBar;
}  // namespace certalign::widgets

namespace certalign::gui {

enum class Menu : std::uint8_t { file, edit, view, tools, run, demos, help };

/// The places that hold widgets, each in the order of adding.
enum class Area : std::uint8_t {
  left,             ///< A column: inputs and settings.
  right,            ///< A column: the result and the histogram.
  above_scene,      ///< A column of banners. It stays when the panels are hidden.
  scene,            ///< A row.
  search_tab,       ///< A row, which starts with the bounds plot.
  below_tabs,       ///< A column, for the timeline.
  survey_side,      ///< In the place of `left` and `right`, while a survey is on show.
  survey_tables,    ///< Likewise for the tabs and the timeline.
  welcome_page,     ///< Takes the place of all the others while nothing is open.
  experiment_page,  ///< A row, which takes the place of all the others on request.
};

/// The name of a new action, by which tests find it, or one of the SharedControls.
using ActionOrName = std::variant<QString, QAction*>;

/// The parts of the window that can be put away, to leave more room for the main view.
struct PanelVisibility {
  bool bars = true;  ///< The menus and the toolbar.
  bool status = true;
  bool left = true;
  bool right = true;
  bool tabs = true;
  bool view_tools = true;

  bool operator==(const PanelVisibility&) const = default;
};

/// The window's empty furniture. Controllers fill it, and it knows none of them.
class WindowFrame : public QMainWindow {
  Q_OBJECT

 public:
  WindowFrame();

  QMenu& menu(Menu which) const { return *menus_[static_cast<std::size_t>(which)]; }
  QToolBar& toolbar() const { return *toolbar_; }
  /// Above the scene.
  QToolBar& view_tools() const { return *view_tools_; }
  QTabWidget& tabs() const { return *tabs_; }
  widgets::MessageBar& messages() const { return *messages_; }

  /// A menu entry whose shortcut works with the menu bar hidden too.
  QAction* add_action(QMenu& menu, const ActionOrName& which, const QString& text,
                      const QKeySequence& shortcut, const std::function<void()>& triggered);
  /// In the Tools menu and above the scene. Of those that take the pointer, at most one is on.
  void place_tool(QAction* tool, bool takes_pointer);
  /// For a switch that takes the pointer, and has its place elsewhere.
  void share_pointer(QAction* tool);
  void add_widget(Area area, QWidget* widget, int stretch = 0);

  /// Plots should then take less room.
  bool is_screen_low() const;
  void show_welcome(bool shown);
  void show_experiment_page(bool shown);
  /// The 3D view and its tools stay, and the panels round them are the survey's or the pair's.
  void show_survey_panels(bool shown);
  /// When all of it is back, it has the sizes that it had.
  void set_panel_visibility(const PanelVisibility& shown);

 private:
  QWidget* area_widget(Area area, Qt::Orientation orientation);
  QWidget* make_workspace();
  QList<int> usual_rows() const;
  void show_panels();
  void show_page();

  std::array<QMenu*, 7> menus_{};
  std::array<QBoxLayout*, 10> areas_{};
  QToolBar* toolbar_;
  QToolBar* view_tools_;
  QActionGroup* pointer_tools_;
  QAction* tool_divider_ = nullptr;
  QTabWidget* tabs_;
  widgets::MessageBar* messages_;
  QStackedWidget* pages_;
  QSplitter* columns_;
  QSplitter* rows_;
  QWidget* tool_row_;
  std::array<QWidget*, 2> pair_panels_{};  ///< At the left and at the bottom, as are the next.
  std::array<QWidget*, 2> survey_panels_{};
  bool shows_welcome_ = true;
  bool shows_experiment_ = false;
  bool shows_survey_ = false;
  QList<int> other_columns_;  ///< The sizes that go with the panels that are not on show.
  PanelVisibility visibility_;
  std::array<QList<int>, 2> sizes_before_;  ///< Of the columns and the rows.
};

}  // namespace certalign::gui
