#pragma once

#include <QAbstractButton>
#include <QColor>

namespace certalign::widgets {

/// A button with a title and, below it, muted detail. Both are plain text, and elided to fit.
class CardButton : public QAbstractButton {
  Q_OBJECT

 public:
  explicit CardButton(int detail_lines = 1);

  void set_texts(const QString& title, const QString& detail);
  const QString& title() const { return title_; }
  const QString& detail() const { return detail_; }
  /// A dot before the title. An invalid colour removes it.
  void set_dot(const QColor& colour);

  QSize sizeHint() const override;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  int detail_lines_;
  QString title_;
  QString detail_;
  QColor dot_;
};

}  // namespace certalign::widgets
