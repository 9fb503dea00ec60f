#pragma once

#include <QFrame>

#include "widgets/theme.hpp"

class QBoxLayout;
class QLabel;
class QToolButton;

namespace certalign::widgets {

struct LessonPage {
  QString lesson;
  QString step;
  int number = 1;
  int count = 1;
  QString text;
  QString task;     ///< The one thing to try.
  QString formula;  ///< With _{…} for a subscript and ^{…} for a superscript.
  QString citation;
  QString sequel;  ///< The title of the lesson that follows this one, if any does.
};

/// One step of a lesson, in plain text, with the way to the others.
class LessonCard : public QFrame {
  Q_OBJECT

 public:
  LessonCard();

  void set_theme(const Theme& theme);
  /// A column for beside the scene, rather than a banner for above it.
  void set_upright(bool upright);
  void show_page(const LessonPage& page);
  void clear();

 signals:
  void turned(int by);
  void closed();
  void open_changed(bool open);

 private:
  QColor muted_;
  QBoxLayout* header_;
  QLabel* title_;
  QLabel* place_;
  QLabel* text_;
  QLabel* formula_;
  QLabel* task_;
  QToolButton* back_;
  QToolButton* next_;
};

}  // namespace certalign::widgets
