#include "widgets/teaching/lesson_card.hpp"

#include <QLabel>
#include <QToolButton>
#include <QVBoxLayout>

#include "widgets/panels/arrange.hpp"
#include "widgets/panels/plain_text.hpp"

namespace certalign {
namespace {

QToolButton* card_button(const char* name, const QString& text) {
  auto* button = new QToolButton;
  button->setObjectName(name);
  button->setText(text);
  button->setProperty("role", "action");
  return button;
}

}  // namespace

LessonCard::LessonCard()
    : title_(paragraph("lesson-title")),
      place_(paragraph("lesson-place")),
      text_(paragraph("lesson-text")),
      task_(paragraph("lesson-task")),
      back_(card_button("lesson-back", tr("‹ Back"))),
      next_(card_button("lesson-next", tr("Next ›"))) {
  setObjectName("lesson");
  QToolButton* close = card_button("lesson-close", tr("Close"));
  QWidget* words = column_of({place_, title_, text_, task_, nullptr}, 7);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(14, 10, 8, 8);
  column->addWidget(scrolling(words), 1);
  column->addWidget(row_of({back_, next_, nullptr, close}));
  connect(back_, &QToolButton::clicked, this, [this] { emit turned(-1); });
  connect(next_, &QToolButton::clicked, this, [this] { emit turned(1); });
  connect(close, &QToolButton::clicked, this, &LessonCard::closed);
}

void LessonCard::set_theme(const Theme& theme) {
  // Text grows less than lines do, or a step would not fit beside the scene.
  const double size = 13.0 * std::pow(theme.choice.scale, 0.7);
  setFixedWidth(qRound(size * (theme.choice.scale > 1.0 ? 27.0 : 22.0)));
  setStyleSheet(QString("#lesson { border-left: 1px solid %1; }"
                        "#lesson-text, #lesson-task { font-size: %2px; }"
                        "#lesson-place { color: %3; font-size: %4px; }"
                        "#lesson-title { font-size: %5px; font-weight: bold; }"
                        "#lesson-task { color: %6; }")
                    .arg(theme.grid.name())
                    .arg(qRound(size))
                    .arg(theme.muted.name())
                    .arg(qRound(0.85 * size))
                    .arg(qRound(1.15 * size))
                    .arg(theme.accent.name()));
}

void LessonCard::show_page(const LessonPage& page) {
  place_->setText(tr("%1 · %2 of %3").arg(page.lesson).arg(page.number).arg(page.count));
  title_->setText(page.step);
  text_->setText(page.text);
  task_->setText(tr("Try: %1").arg(page.task));
  task_->setVisible(!page.task.isEmpty());
  back_->setEnabled(page.number > 1);
  next_->setEnabled(page.number < page.count);
  show();
}

}  // namespace certalign
