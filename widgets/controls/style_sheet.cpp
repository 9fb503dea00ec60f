#include "widgets/controls/style_sheet.hpp"

#include <utility>

namespace certalign::widgets {
namespace {

constexpr auto style_rules = R"(
QMenuBar { background: $window; padding: 2px 4px 0 4px; }
QMenuBar::item { padding: 4px 9px; border-radius: 4px; }
QMenuBar::item:selected { background: $hover; }
QMenu { background: $surface; border: 1px solid $border; padding: 4px; }
QMenu::item { padding: 4px 22px 4px 10px; border-radius: 4px; }
QMenu::item:selected { background: $chosen; color: $text; }
QMenu::item:disabled { color: $faint; }
QMenu::icon, QMenu::indicator { left: 5px; }
QMenu::separator { height: 1px; background: $grid; margin: 4px 6px; }
QToolBar { background: $window; border: none; border-bottom: 1px solid $grid;
           padding: 4px 8px 6px 8px; spacing: 4px; }
QToolBar::separator { background: $grid; width: 1px; margin: 5px 6px; }
QToolBar QToolButton { border: 1px solid transparent; border-radius: 5px; padding: 4px 0 4px 6px; }
QToolBar QToolButton:hover, QToolBar QToolButton:checked { background: $hover; }
QToolBar QToolButton:pressed { background: $grid; }
#view-tools { padding: 1px 2px; spacing: 0; }
#view-tools::separator { margin: 4px 2px; }
#view-tools QToolButton { padding: 1px 0; }
#view-tools QToolButton:checked { background: $chosen; border-color: $accent; }
QStatusBar { border-top: 1px solid $grid; }
QStatusBar::item { border: none; }
QProgressBar { border: none; border-radius: 3px; background: $grid; max-height: 6px; }
QProgressBar::chunk { border-radius: 3px; background: $accent; }
QSplitter::handle { background: $grid; }

QTabWidget::pane { border: none; border-top: 1px solid $grid; background: $surface; }
QTabBar::tab { background: transparent; color: $muted; padding: 6px 14px;
               border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabBar::tab:focus { background: $hover; }
QTableView::item { border: 0; padding: 0 5px; }
QTableView::item:selected { background: $chosen; color: $text; }
QHeaderView::section { background: $surface; color: $muted; border: none;
                       border-bottom: 1px solid $grid; padding: 3px 8px; }

QLineEdit { background: $surface; border: 1px solid $border; border-radius: 3px; padding: 2px; }
QLineEdit:focus { border-color: $accent; }
QComboBox { background: $surface; border: 1px solid $border; border-radius: 3px;
            padding: 2px 0 2px 4px; combobox-popup: 0; }
QComboBox:hover { background: $hover; }
QComboBox:focus { border-color: $accent; }
QComboBox::drop-down { border: none; width: 18px; }
QComboBox::down-arrow { image: url(:/icons/chevron.png); width: 12px; height: 12px; }
QComboBox QAbstractItemView { background: $surface; border: 1px solid $border; outline: none;
                              selection-background-color: $chosen; selection-color: $text; }
QComboBox QAbstractItemView::item { padding: 3px 2px; }
#solver-view { margin: 0 6px 3px 0; }
QCheckBox::indicator:unchecked { background: $surface; border: 1px solid $faint; border-radius: 2px;
                                 width: 12px; height: 12px; }
QSlider:horizontal { min-height: 18px; }
QSlider::groove:horizontal { background: $border; height: 4px; border-radius: 2px; }
QSlider::sub-page:horizontal { background: $accent; border-radius: 2px; }
QSlider::handle:horizontal { background: $surface; border: 2px solid $accent; border-radius: 7px;
                             width: 10px; margin: -5px 0; }
QSlider::handle:horizontal:focus, QSlider::handle:horizontal:hover { background: $accent; }
QSlider::sub-page:horizontal:disabled { background: $border; }
QSlider::handle:horizontal:disabled { background: $window; border-color: $border; }

QScrollBar { background: transparent; border: none; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: $border; border-radius: 3px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 24px; }
QScrollBar::handle:horizontal { min-width: 24px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }

QPushButton, QToolButton[role=action] { background: $surface; border: 1px solid $border;
                                        border-radius: 5px; }
QPushButton { padding: 5px 14px; }
QPushButton::menu-indicator { image: url(:/icons/chevron.png); width: 12px; height: 12px;
                              subcontrol-position: right center; right: 8px; }
QToolButton[role=action] { padding: 2px 5px; }
QPushButton:hover, QToolButton[role=action]:hover { background: $hover; }
QPushButton:focus, QToolButton[role=action]:focus { border-color: $accent; }
QPushButton:pressed, QPushButton:checked, QToolButton[role=action]:pressed,
QToolButton[role=action]:checked { background: $chosen; border-color: $accent; }
QPushButton:disabled, QToolButton[role=action]:disabled { background: transparent;
                                                          border-color: $grid; }
QPushButton[role=primary], QToolBar QToolButton[role=primary] {
  background: $accent; border-color: $accent; color: $on_accent; font-weight: bold; }
QToolBar QToolButton[role=primary] { padding: 4px 4px 4px 10px; }
QPushButton[role=primary]:hover, QPushButton[role=primary]:focus,
QToolBar QToolButton[role=primary]:hover { background: $pressed; }
QPushButton[role=primary]:disabled, QToolBar QToolButton[role=primary]:disabled {
  background: $hover; border-color: $hover; color: $faint; }
QToolButton[role=fold] { border: 1px solid transparent; border-radius: 4px; padding: 1px 0; }
QToolButton[role=fold]:hover, QToolButton[role=fold]:focus { background: $hover; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }

QLabel[role=refusal] { color: $bad; }
QLabel[role=caveat] { background: $tint_warning; border-radius: 6px; padding: 6px; }
#drop-target { background: $surface; border: 2px dashed $border; border-radius: 12px; }
#drop-target[dragging=true] { background: $chosen; border-color: $accent; }
#rule { background: $grid; min-height: 1px; max-height: 1px; }
#matrix { background: $surface; border: 1px solid $grid; border-radius: 6px; }
#verdict-card { background: $hover; border-radius: 6px; }
#verdict-card[tone=clear] { background: $tint_good; }
#verdict-card[tone=ambiguous] { background: $tint_warning; }
#verdict-card[tone=none] { background: $tint_bad; }
#proof { background: $surface; color: $muted; border: 1px solid $border; border-radius: 8px;
         padding: 1px 4px; }
#proof[proved=true] { color: $accent; border-color: $accent; }
#verdict[tone=clear] { color: $good; }
#verdict[tone=ambiguous] { color: $warning; }
#verdict[tone=none] { color: $bad; }
)";

}  // namespace

QString style_sheet(const Theme& theme) {
  const std::initializer_list<std::pair<const char*, QColor>> colours{
      {"$window", theme.window},
      {"$surface", theme.surface},
      {"$text", theme.text},
      {"$muted", theme.muted},
      {"$grid", theme.grid},
      {"$accent", theme.accent},
      {"$good", theme.good},
      {"$warning", theme.warning},
      {"$bad", theme.bad},
      {"$on_accent", theme.palette().color(QPalette::HighlightedText)},
      {"$faint", theme.palette().color(QPalette::Disabled, QPalette::WindowText)},
      {"$border", mixed(theme.window, theme.text, 0.24)},
      {"$hover", mixed(theme.window, theme.text, 0.08)},
      {"$chosen", mixed(theme.surface, theme.accent, 0.16)},
      {"$pressed", mixed(theme.accent, theme.text, 0.22)},
      {"$tint_good", mixed(theme.window, theme.good, 0.14)},
      {"$tint_warning", mixed(theme.window, theme.warning, 0.16)},
      {"$tint_bad", mixed(theme.window, theme.bad, 0.14)}};
  QString sheet = style_rules;
  for (const auto& [name, colour] : colours) {
    sheet.replace(name, colour.name());
  }
  return sheet;
}

}  // namespace certalign::widgets
