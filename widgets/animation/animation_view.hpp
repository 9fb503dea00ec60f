#pragma once

#include <QPointer>
#include <QWidget>

#include "widgets/animation/animation.hpp"

namespace certalign::widgets {

/// Shows an animation in the 3D view's place. It paints without OpenGL, so it is as smooth on any
/// machine. A drag orbits. A click chooses a handle, and so do the arrow keys with Return.
class AnimationView : public QWidget {
  Q_OBJECT

 public:
  AnimationView();

  void set_theme(const Theme& theme);
  /// Without an animation it shows the text.
  void set_animation(SharedAnimation animation, const QString& placeholder = {});
  const SharedAnimation& animation() const { return animation_; }
  void set_time(double time);
  void set_cell(const std::optional<CellRecord>& cell, const QString& caption);
  /// Takes a widget, which stands on the left with that share of the width. Zero hides it.
  void set_side_view(QWidget* view);
  void set_side_share(double share);
  void reset_orbit() { showing_.orbit = {}; }
  const Showing& showing() const { return showing_; }
  /// Of the picture as it was last painted.
  const std::vector<Handle>& handles() const { return handles_; }

  QSize minimumSizeHint() const override { return {480, 220}; }

 signals:
  /// Empty for a click beside the handles.
  void handle_chosen(std::optional<std::size_t> id);

 protected:
  void paintEvent(QPaintEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  std::optional<std::size_t> handle_at(QPointF pixel) const;
  void point_at(std::optional<std::size_t> id);
  void point_at_next(int way);

  Theme theme_;
  SharedAnimation animation_;
  QString placeholder_;
  Showing showing_;
  QPointer<QWidget> side_view_;
  std::vector<Handle> handles_;
  QPointF last_pixel_;
  bool is_dragging_ = false;
};

}  // namespace certalign::widgets
