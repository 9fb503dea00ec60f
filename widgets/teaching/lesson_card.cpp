#include "widgets/teaching/lesson_card.hpp"

#include <QBoxLayout>
#include <QLabel>
#include <QRegularExpression>
#include <QToolButton>

#include "widgets/controls/arrange.hpp"
#include "widgets/controls/plain_text.hpp"

namespace certalign::widgets {
namespace {

QToolButton* card_button(const char* name, const QString& text) {
  auto* button = new QToolButton;
  button->setObjectName(name);
  button->setText(text);
  button->setProperty("role", "action");
  return button;
}

/// Single letters are variables, and so in italics. The text is escaped before any tag is added.
QString formula_html(const QString& formula) {
  QString html = formula.toHtmlEscaped();
  html.replace(QRegularExpression(R"((?<![\p{L}&])([a-zA-Zα-ω])(?![\p{L};]))"), "<i>\\1</i>");
  html.replace(QRegularExpression(R"(_\{([^{}]*)\})"), "<sub>\\1</sub>");
  html.replace(QRegularExpression(R"(\^\{([^{}]*)\})"), "<sup>\\1</sup>");
  return "<big style='font-family: \"DejaVu Serif\", serif'>" + html + "</big>";
}

}  // namespace

LessonCard::LessonCard()
    : header_(new QBoxLayout(QBoxLayout::LeftToRight)),
      title_(paragraph("lesson-title")),
      place_(plain_label()),
      text_(paragraph("lesson-text")),
      formula_(paragraph("lesson-formula")),
      task_(paragraph("lesson-task")),
      back_(card_button("lesson-back", tr("‹ Back"))),
      next_(card_button("lesson-next", tr("Next ›"))) {
  setObjectName("lesson");
  place_->setObjectName("lesson-place");
  QToolButton* close = card_button("lesson-close", tr("Close"));
  header_->addWidget(title_, 1);
  header_->addWidget(row_of({back_, place_, next_, nullptr, close}));
  auto* column = new QVBoxLayout(this);
  column->addLayout(header_);
  column->addWidget(text_);
  formula_->setTextFormat(Qt::RichText);
  column->addWidget(formula_);
  column->addWidget(task_);
  column->addStretch(1);
  connect(back_, &QToolButton::clicked, this, [this] { emit turned(-1); });
  connect(next_, &QToolButton::clicked, this, [this] { emit turned(1); });
  connect(close, &QToolButton::clicked, this, &LessonCard::closed);
}

void LessonCard::set_theme(const Theme& theme) {
  muted_ = theme.muted;
  // Text grows less than lines do, or a step would not fit beside the scene.
  const double size = 13.0 * std::pow(theme.choice.scale, 0.8);
  setStyleSheet(QString("#lesson { background: %1; }"
                        "#lesson-text, #lesson-formula, #lesson-task { font-size: %2px; }"
                        "#lesson-place { color: %3; }"
                        "#lesson-title { font-size: %4px; font-weight: bold; }"
                        "#lesson-task { color: %5; }")
                    .arg(mixed(theme.surface, theme.accent, 0.08).name())
                    .arg(qRound(size))
                    .arg(theme.muted.name())
                    .arg(qRound(1.15 * size))
                    .arg(mixed(theme.accent, theme.text, 0.15).name()));
}

void LessonCard::set_upright(bool upright) {
  header_->setDirection(upright ? QBoxLayout::BottomToTop : QBoxLayout::LeftToRight);
  header_->setSpacing(10);
  layout()->setContentsMargins(upright ? QMargins(18, 12, 14, 8) : QMargins(12, 6, 10, 8));
  layout()->setSpacing(upright ? 10 : 3);
  setMinimumWidth(upright ? 480 : 0);
  setMaximumWidth(upright ? 480 : QWIDGETSIZE_MAX);
  setSizePolicy(QSizePolicy::Preferred, upright ? QSizePolicy::Ignored : QSizePolicy::Maximum);
}

void LessonCard::show_page(const LessonPage& page) {
  place_->setText(tr("%1 of %2").arg(page.number).arg(page.count));
  place_->setToolTip(plain_tooltip(page.lesson));
  title_->setText(page.step);
  text_->setText(page.text);
  formula_->setText(formula_html(page.formula) + "&emsp; <small style='color: " + muted_.name() +
                    "'>" + page.citation.toHtmlEscaped() + "</small>");
  formula_->setVisible(!page.formula.isEmpty() || !page.citation.isEmpty());
  task_->setText(tr("Try: %1").arg(page.task));
  task_->setVisible(!page.task.isEmpty());
  back_->setEnabled(page.number > 1);
  const bool leads_on = page.number == page.count && !page.sequel.isEmpty();
  next_->setEnabled(page.number < page.count || leads_on);
  next_->setText(leads_on ? tr("Next lesson ›") : tr("Next ›"));
  next_->setToolTip(leads_on ? plain_tooltip(page.sequel) : QString());
  show();
  emit open_changed(true);
}

void LessonCard::clear() {
  hide();
  emit open_changed(false);
}

}  // namespace certalign::widgets
