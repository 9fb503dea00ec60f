#pragma once

#include <QObject>

#include "widgets/theme.hpp"

namespace certalign::gui {

/// Holds the theme, applies it to the application, and remembers it between starts.
class Appearance : public QObject {
  Q_OBJECT

 public:
  explicit Appearance(QWidget& window);

  const widgets::Theme& theme() const { return theme_; }
  /// The choice's `scale` is not remembered.
  void choose(const widgets::ThemeChoice& choice);

  /// Gives the view the theme, now and whenever it changes.
  template <typename View>
  void apply_theme(View* view) {
    view->set_theme(theme_);
    connect(this, &Appearance::changed, view, [this, view] { view->set_theme(theme_); });
  }

 signals:
  void changed();

 private:
  void apply();

  QWidget& window_;
  widgets::Theme theme_;
};

}  // namespace certalign::gui
