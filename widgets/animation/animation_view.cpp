#include "widgets/animation/animation_view.hpp"

#include <QApplication>
#include <QMouseEvent>
#include <algorithm>
#include <ranges>
#include <utility>

namespace certalign::widgets {

AnimationView::AnimationView() {
  setObjectName("animation-view");
  setAccessibleName(tr("The search"));
  setAttribute(Qt::WA_OpaquePaintEvent);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  setFocusPolicy(Qt::StrongFocus);
  setMouseTracking(true);
}

void AnimationView::set_theme(const Theme& theme) {
  theme_ = theme;
  update();
}

void AnimationView::set_animation(SharedAnimation animation, const QString& placeholder) {
  animation_ = std::move(animation);
  placeholder_ = placeholder;
  handles_.clear();
  set_time(showing_.time);
}

void AnimationView::set_time(double time) {
  showing_.time = time;
  setAccessibleDescription(animation_ ? animation_->caption(time) : placeholder_);
  update();
}

void AnimationView::set_cell(const std::optional<CellRecord>& cell, const QString& caption) {
  showing_.cell = cell;
  showing_.caption = caption;
  update();
}

void AnimationView::set_side_view(QWidget* view) {
  side_view_ = view;
  view->setParent(this);
  set_side_share(0.0);
}

void AnimationView::set_side_share(double share) {
  showing_.side_share = share;
  if (side_view_) {
    side_view_->setGeometry(side_of_picture(size(), share));
    side_view_->setVisible(share > 0.0);
  }
  update();
}

void AnimationView::resizeEvent(QResizeEvent* /*event*/) { set_side_share(showing_.side_share); }

void AnimationView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (animation_) {
    handles_ = paint_animation(painter, size(), theme_, *animation_, showing_);
    return;
  }
  painter.fillRect(rect(), theme_.window);
  painter.setPen(theme_.muted);
  painter.drawText(rect(), Qt::AlignCenter | Qt::TextWordWrap, placeholder_);
}

std::optional<std::size_t> AnimationView::handle_at(QPointF pixel) const {
  for (const Handle& handle : std::views::reverse(handles_)) {
    if (handle.shape.containsPoint(pixel, Qt::OddEvenFill)) {
      return handle.id;
    }
  }
  return std::nullopt;
}

void AnimationView::point_at(std::optional<std::size_t> id) {
  if (std::exchange(showing_.pointed, id) != id) {
    setCursor(id ? Qt::PointingHandCursor : Qt::ArrowCursor);
    update();
  }
}

void AnimationView::point_at_next(int way) {
  std::vector<Handle> row = handles_;
  std::ranges::stable_sort(row, {}, [way](const Handle& handle) {
    return way * handle.shape.boundingRect().center().x();
  });
  std::vector<std::size_t> ids;
  for (const Handle& handle : row) {
    if (std::ranges::find(ids, handle.id) == ids.end()) {
      ids.push_back(handle.id);
    }
  }
  if (!ids.empty()) {
    const auto now = std::ranges::find(ids, showing_.pointed);
    point_at(now == ids.end() || now + 1 == ids.end() ? ids.front() : now[1]);
  }
}

void AnimationView::mousePressEvent(QMouseEvent* event) {
  last_pixel_ = event->position();
  is_dragging_ = false;
}

void AnimationView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF moved = event->position() - last_pixel_;
  if (!event->buttons().testFlag(Qt::LeftButton)) {
    point_at(handle_at(event->position()));
  } else if (is_dragging_ || moved.manhattanLength() >= QApplication::startDragDistance()) {
    is_dragging_ = true;
    last_pixel_ = event->position();
    showing_.orbit += 0.35 * QPointF(-moved.x(), moved.y());
    showing_.orbit.setY(std::clamp(showing_.orbit.y(), -90.0, 65.0));
    update();
  }
}

void AnimationView::mouseReleaseEvent(QMouseEvent* event) {
  if (!is_dragging_ && event->button() == Qt::LeftButton) {
    emit handle_chosen(handle_at(event->position()));
  }
}

void AnimationView::keyPressEvent(QKeyEvent* event) {
  const int key = event->key();
  if (key == Qt::Key_Left || key == Qt::Key_Right) {
    point_at_next(key == Qt::Key_Right ? 1 : -1);
  } else if (key == Qt::Key_Return || key == Qt::Key_Enter) {
    const bool is_offered =
        std::ranges::find(handles_, showing_.pointed, &Handle::id) != handles_.end();
    emit handle_chosen(is_offered ? showing_.pointed : std::nullopt);
  } else {
    QWidget::keyPressEvent(event);
  }
}

}  // namespace certalign::widgets
