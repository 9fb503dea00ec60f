#pragma once

#include <QStringList>
#include <QWidget>
#include <string>
#include <vector>

class QMenu;
class QVBoxLayout;

namespace certalign::widgets {

class CardButton;

/// The empty window: a drop target, the demos, and what was open lately.
class WelcomePage : public QWidget {
  Q_OBJECT

 public:
  WelcomePage();

  QMenu& lesson_menu() const { return *lesson_menu_; }
  /// Each entry is the files that were open together.
  void show_recent(const std::vector<QStringList>& entries);
  /// Lights the target while files are dragged over the window.
  void set_dragging(bool dragging);

 signals:
  void open_requested();
  void demo_chosen(const std::string& name);
  void recent_chosen(const QStringList& paths);

 private:
  QWidget* make_drop_target();
  QLayout* make_demos();

  QMenu* lesson_menu_;
  QWidget* drop_target_;
  QWidget* no_recent_;
  std::vector<QStringList> recent_;
  std::vector<CardButton*> recent_cards_;
};

/// "a.ply → b.ply".
QString title_of_files(const QStringList& paths);

}  // namespace certalign::widgets
