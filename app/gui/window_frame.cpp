#include "app/gui/window_frame.hpp"

#include <QActionGroup>
#include <QBoxLayout>
#include <QMenuBar>
#include <QScreen>
#include <QSplitter>
#include <QStackedWidget>
#include <QStatusBar>
#include <QTabWidget>
#include <QTimer>
#include <QToolBar>
#include <utility>

#include "widgets/controls/arrange.hpp"
#include "widgets/controls/message_bar.hpp"

namespace certalign::gui {
namespace {

/// The part at `growing` takes whatever room the others' sizes leave.
QSplitter* split(Qt::Orientation orientation, const QList<QWidget*>& parts, const QList<int>& sizes,
                 int growing) {
  auto* splitter = new QSplitter(orientation);
  splitter->setHandleWidth(1);
  splitter->setChildrenCollapsible(false);
  for (QWidget* part : parts) {
    splitter->addWidget(part);
  }
  splitter->setStretchFactor(growing, 1);
  splitter->setSizes(sizes);
  return splitter;
}

}  // namespace

WindowFrame::WindowFrame()
    : toolbar_(addToolBar(tr("Tools"))),
      view_tools_(new QToolBar),
      pointer_tools_(new QActionGroup(this)),
      tabs_(new QTabWidget),
      messages_(new widgets::MessageBar),
      pages_(new QStackedWidget) {
  const std::array titles{tr("&File"), tr("&Edit"),  tr("&View"), tr("&Tools"),
                          tr("&Run"),  tr("&Demos"), tr("&Help")};
  for (std::size_t place = 0; place < titles.size(); ++place) {
    menus_[place] = menuBar()->addMenu(titles[place]);
    menus_[place]->setToolTipsVisible(true);
  }
  toolbar_->setMovable(false);
  toolbar_->setIconSize({20, 16});
  toolbar_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  view_tools_->setObjectName("view-tools");
  view_tools_->setToolButtonStyle(Qt::ToolButtonTextOnly);
  view_tools_->addAction(tool_divider_ = menu(Menu::tools).addSeparator());
  pointer_tools_->setExclusionPolicy(QActionGroup::ExclusionPolicy::ExclusiveOptional);
  setContextMenuPolicy(Qt::NoContextMenu);
  statusBar()->setSizeGripEnabled(false);

  pages_->addWidget(widgets::scrolling(area_widget(Area::welcome_page, Qt::Vertical)));
  pages_->addWidget(make_workspace());
  pages_->addWidget(area_widget(Area::experiment_page, Qt::Horizontal));
  pages_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setCentralWidget(widgets::column_of({messages_, pages_}, 0));
  // The margin is for a title bar.
  resize(QSize(1280, 720).boundedTo(screen()->availableSize() - QSize(0, 30)));
}

QWidget* WindowFrame::make_workspace() {
  const int line = fontMetrics().height();
  QWidget* inputs = area_widget(Area::left, Qt::Vertical);
  inputs->layout()->setContentsMargins(14, 12, 14, 8);
  inputs->layout()->setSpacing(18);
  survey_panels_ = {area_widget(Area::survey_side, Qt::Vertical),
                    area_widget(Area::survey_tables, Qt::Vertical)};
  pair_panels_ = {widgets::scrolling(widgets::column_of({inputs, nullptr})),
                  widgets::column_of({tabs_, area_widget(Area::below_tabs, Qt::Vertical)}, 0)};
  QWidget* left = widgets::column_of({pair_panels_[0], survey_panels_[0]}, 0);
  QWidget* right = area_widget(Area::right, Qt::Vertical);
  left->setMinimumWidth(14 * line);
  right->setMinimumWidth(21 * line);

  tabs_->addTab(area_widget(Area::search_tab, Qt::Horizontal), tr("Search"));
  tabs_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  QWidget* bottom = widgets::column_of({pair_panels_[1], survey_panels_[1]}, 0);
  QWidget* scene = area_widget(Area::scene, Qt::Horizontal);
  scene->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  tool_row_ = widgets::column_of({view_tools_}, 0);
  QWidget* top =
      widgets::column_of({tool_row_, area_widget(Area::above_scene, Qt::Vertical), scene}, 0);
  rows_ = split(Qt::Vertical, {top, bottom}, usual_rows(), 0);
  columns_ = split(Qt::Horizontal, {left, rows_, right}, {17 * line, 600, 21 * line}, 1);
  other_columns_ = {23 * line, 900, 0};
  show_panels();
  return columns_;
}

QWidget* WindowFrame::area_widget(Area area, Qt::Orientation orientation) {
  QWidget* widget =
      orientation == Qt::Vertical ? widgets::column_of({}, 0) : widgets::row_of({}, 0);
  areas_[static_cast<std::size_t>(area)] = qobject_cast<QBoxLayout*>(widget->layout());
  return widget;
}

QAction* WindowFrame::add_action(QMenu& menu, const ActionOrName& which, const QString& text,
                                 const QKeySequence& shortcut,
                                 const std::function<void()>& triggered) {
  const auto* name = std::get_if<QString>(&which);
  QAction* action = name != nullptr ? new QAction(this) : std::get<QAction*>(which);
  if (name != nullptr) {
    action->setObjectName(*name);
  }
  action->setText(text);
  action->setShortcut(shortcut);
  connect(action, &QAction::triggered, this, triggered);
  menu.addAction(action);
  addAction(action);
  return action;
}

void WindowFrame::place_tool(QAction* tool, bool takes_pointer) {
  QAction* before = takes_pointer ? nullptr : tool_divider_;
  menu(Menu::tools).insertAction(before, tool);
  view_tools_->insertAction(before, tool);
  if (takes_pointer) {
    share_pointer(tool);
  }
}

void WindowFrame::share_pointer(QAction* tool) { pointer_tools_->addAction(tool); }

void WindowFrame::add_widget(Area area, QWidget* widget, int stretch) {
  areas_[static_cast<std::size_t>(area)]->addWidget(widget, stretch);
}

QList<int> WindowFrame::usual_rows() const {
  return {400, (is_screen_low() ? 12 : 17) * fontMetrics().height()};
}

bool WindowFrame::is_screen_low() const { return screen()->availableSize().height() < 680; }

void WindowFrame::show_welcome(bool shown) {
  shows_welcome_ = shown;
  show_page();
}

void WindowFrame::show_experiment_page(bool shown) {
  shows_experiment_ = shown;
  show_page();
}

void WindowFrame::show_page() {
  pages_->setCurrentIndex(shows_experiment_ ? 2 : (shows_welcome_ ? 0 : 1));
}

void WindowFrame::set_panel_visibility(const PanelVisibility& shown) {
  if (shown == visibility_) {
    return;
  }
  if (std::exchange(visibility_, shown) == PanelVisibility()) {
    sizes_before_ = {columns_->sizes(), rows_->sizes()};
  }
  menuBar()->setVisible(shown.bars);
  toolbar_->setVisible(shown.bars);
  statusBar()->setVisible(shown.status);
  show_panels();
  tabs_->setVisible(shown.tabs);
  tool_row_->setVisible(shown.view_tools);
  // Once the layouts know how small the views may be.
  QTimer::singleShot(0, this, [this] {
    const bool was_laid_out = sizes_before_[1].value(0) > 0;
    columns_->setSizes(was_laid_out ? sizes_before_[0] : columns_->sizes());
    if (!visibility_.tabs) {
      rows_->setSizes({rows_->height(), 1});  // The timeline needs only its own height.
    } else {
      rows_->setSizes(was_laid_out ? sizes_before_[1] : usual_rows());
    }
  });
}

void WindowFrame::show_survey_panels(bool shown) {
  if (std::exchange(shows_survey_, shown) == shown) {
    return;
  }
  const int line = fontMetrics().height();
  const QList<int> sizes = columns_->isVisible() && columns_->sizes().front() > 0
                               ? columns_->sizes()
                               : QList<int>{(shown ? 17 : 23) * line, 600, 21 * line};
  show_panels();
  QList<int> wanted = std::exchange(other_columns_, sizes);
  wanted[1] = std::max(width() - wanted[0] - (shown ? 0 : wanted[2]), 1);
  columns_->setSizes(wanted);
}

void WindowFrame::show_panels() {
  for (std::size_t place = 0; place < pair_panels_.size(); ++place) {
    pair_panels_[place]->setHidden(shows_survey_);
    survey_panels_[place]->setHidden(!shows_survey_);
  }
  columns_->widget(0)->setVisible(visibility_.left);
  columns_->widget(2)->setVisible(visibility_.right && !shows_survey_);
}

}  // namespace certalign::gui
