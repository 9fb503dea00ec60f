#pragma once

#include <QFrame>

#include "widgets/theme.hpp"

class QLabel;
class QToolButton;

namespace certalign {

struct LessonPage {
  QString lesson;
  QString step;
  int number = 1;
  int count = 1;
  QString text;
  QString task;  ///< The one thing to try.
};

/// One step of a lesson, in plain text, with the way to the others.
class LessonCard : public QFrame {
  Q_OBJECT

 public:
  LessonCard();

  void set_theme(const Theme& theme);
  void show_page(const LessonPage& page);

 signals:
  void turned(int by);
  void closed();

 private:
  QLabel* title_;
  QLabel* place_;
  QLabel* text_;
  QLabel* task_;
  QToolButton* back_;
  QToolButton* next_;
};

}  // namespace certalign
