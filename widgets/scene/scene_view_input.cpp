#include <QKeyEvent>
#include <QLineF>
#include <QMouseEvent>
#include <QPolygonF>
#include <QWheelEvent>
#include <algorithm>

#include "engine/measure/region.hpp"
#include "widgets/scene/camera_moves.hpp"
#include "widgets/scene/painting/tool_marks.hpp"
#include "widgets/scene/picking.hpp"
#include "widgets/scene/scene.hpp"
#include "widgets/scene/scene_view_parts.hpp"
#include "widgets/scene/site/pose_graph_marks.hpp"

namespace certalign::widgets {
namespace {

// What the tools make of the pointer's path.

/// The source's placement, slid across the view by a drag.
Pose slid(const Pose& placement, const Vector3& centre, const Projection& view, QLineF drag) {
  const double depth =
      std::max(view.sizing_depth_of(view.to_eye(placement(centre))) / view.distance(), 0.1);
  return Pose{.translation = depth * (view.point_under(drag.p2()) - view.point_under(drag.p1()))} *
         placement;
}

/// The same, turned about the line of sight through its `centre`, which is in its own coordinates.
Pose spun(const Pose& placement, const Vector3& centre, const Projection& view, QLineF drag) {
  const Vector3 hub = placement(centre);
  const QPointF pixel = view.pixel_of(hub).value_or(QRectF({}, view.viewport()).center());
  const double degrees = QLineF(pixel, drag.p1()).angleTo(QLineF(pixel, drag.p2()));
  Pose turn{.rotation =
                rotation_from_vector(to_radians(degrees) * Vector3(view.rotation().row(2)))};
  turn.translation = hub - turn(hub);
  return turn * placement;
}

/// The rectangle that has one side along a line, and the opposite one through a pixel.
QPolygonF rectangle_on(QLineF side, QPointF pixel) {
  const QPointF across(-side.dy(), side.dx());
  const QPointF width = across * QPointF::dotProduct(pixel - side.p1(), across) /
                        std::max(QPointF::dotProduct(across, across), 1.0);
  return QList<QPointF>{side.p1(), side.p2(), side.p2() + width, side.p1() + width};
}

/// What is drawn of one cloud behind an outline.
measure::Region region_behind(const QPolygonF& outline, const Scene& scene, CloudRole role,
                              const Projection& view) {
  const Pose eye_from_scene{.rotation = view.rotation(),
                            .translation = view.to_eye(Vector3::Zero())};
  measure::Region region{.eye_from_cloud = eye_from_scene * scene.placement(role),
                         .is_perspective = view.is_perspective()};
  for (const QPointF pixel : outline) {
    const Vector3 eye =
        view.to_eye(view.point_under(pixel)) / (view.is_perspective() ? view.distance() : 1.0);
    region.outline.push_back({eye.x(), eye.y()});
  }
  if (scene.slab) {
    region.slab = {view.to_eye(scene.slab->centre), view.rotation() * scene.slab->normal,
                   scene.slab->thickness};
  }
  return region;
}

constexpr double zoom_of_a_notch = 0.85;

bool is_on_slab_handle(const Scene& scene, const Projection& view, QPointF pixel) {
  const std::optional<QPointF> handle = slab_handle(scene, view);
  return handle && (*handle - pixel).manhattanLength() < 16.0;
}

}  // namespace

void SceneView::mousePressEvent(QMouseEvent* event) {
  parts_->glide.stop();
  const QPointF pixel = event->position();
  Parts::Drag drag{
      .first = pixel, .last = pixel, .placement = parts_->scene.placement(CloudRole::source)};
  if (event->button() != Qt::LeftButton || event->modifiers() != Qt::NoModifier) {
    parts_->sketch.clear();
  } else if (!parts_->sketch.empty()) {
    // The click that gives a box its width.
    hover_at(pixel);
    finish_outline();
    return;
  } else {
    drag.handle = crop_handle_at(parts_->scene, parts_->projection(), pixel);
    drag.holds_slab = is_on_slab_handle(parts_->scene, parts_->projection(), pixel);
    drag.mode = drag.handle || drag.holds_slab ? DragMode::orbit : parts_->drag_mode;
  }
  parts_->drag = drag;
}

void SceneView::hover_at(QPointF pixel) {
  if (QPolygonF& sketch = parts_->sketch; sketch.size() == 4) {
    sketch = rectangle_on({sketch[0], sketch[1]}, pixel);
    parts_->overlay->update();
  }
  const Projection view = parts_->projection();
  const bool on_handle =
      crop_handle_at(parts_->scene, view, pixel) || is_on_slab_handle(parts_->scene, view, pixel);
  const std::optional<std::size_t> link =
      parts_->pick_mode == PickMode::points ? std::nullopt : link_at(parts_->scene, view, pixel);
  if (std::exchange(parts_->scene.site.hovered_link, link) != link) {
    parts_->overlay->update();
  }
  setCursor(link ? Qt::PointingHandCursor : (on_handle ? Qt::OpenHandCursor : parts_->cursor()));
}

bool SceneView::drag_tool_to(QPointF pixel) {
  const Parts::Drag drag = *parts_->drag;
  const Scene& scene = parts_->scene;
  const Projection view = parts_->projection();
  const std::optional<Box3> box =
      drag.handle ? dragged_crop_box(scene, view, *drag.handle, pixel) : std::nullopt;
  if (box && drag.handle->role) {
    set_crop_box(*drag.handle->role, box);
    emit crop_box_changed(*box);
  } else if (box) {
    emit clipping_box_dragged({scene.clipping_box->axes, box->min(), box->max()});
  } else if (drag.holds_slab && scene.slab) {
    measure::Slab slab = *scene.slab;
    slab.centre += view.shift_along(slab.centre, slab.normal, pixel) * slab.normal;
    emit slab_dragged(slab);
  } else if (drag.mode == DragMode::move_source || drag.mode == DragMode::turn_source) {
    parts_->move_camera(camera());  // It must hold still.
    emit source_dragged((drag.mode == DragMode::move_source ? slid : spun)(
        drag.placement, scene.side(CloudRole::source).outline().centre, view, {drag.first, pixel}));
  } else if (drag.mode == DragMode::lasso) {
    if (parts_->sketch.empty()) {
      parts_->sketch << drag.first;
    }
    if ((pixel - parts_->sketch.back()).manhattanLength() > 6.0) {
      parts_->sketch << pixel;
    }
  } else if (drag.mode == DragMode::box) {
    parts_->sketch = rectangle_on({drag.first, pixel}, pixel);
  } else {
    return false;
  }
  parts_->overlay->update();
  return true;
}

void SceneView::finish_outline() {
  const QPolygonF outline = std::exchange(parts_->sketch, {});
  parts_->overlay->update();
  std::array<std::optional<measure::Region>, 2> regions;
  for (const CloudRole role : cloud_roles) {
    if (parts_->scene.shows(role)) {
      regions.at(static_cast<std::size_t>(role)) =
          region_behind(outline, parts_->scene, role, parts_->projection());
    }
  }
  emit regions_drawn(regions);
}

void SceneView::mouseMoveEvent(QMouseEvent* event) {
  if (!parts_->drag) {
    hover_at(event->position());
    return;
  }
  Parts::Drag& drag = *parts_->drag;
  const QPointF step = event->position() - drag.last;
  if (!drag.moved && step.manhattanLength() < 4.0) {
    return;  // A click from an unsteady hand.
  }
  drag.moved = true;
  drag.last = event->position();
  if (drag_tool_to(drag.last)) {
    return;
  }
  const bool orbits =
      event->buttons() == Qt::LeftButton && !event->modifiers().testFlag(Qt::ShiftModifier);
  parts_->show_pivot(orbits);
  parts_->move_camera(orbits ? orbited(camera(), step) : panned(camera(), step, size()));
}

void SceneView::mouseReleaseEvent(QMouseEvent* event) {
  const auto drag = std::exchange(parts_->drag, std::nullopt);
  parts_->show_pivot(false);
  if (drag && drag->moved) {
    if (drag->mode == DragMode::lasso) {
      finish_outline();
    }
    emit drag_ended();
  } else if (drag && !drag->handle && !drag->holds_slab && event->button() == Qt::LeftButton) {
    click_at(event->position(), event->modifiers());
  }
}

void SceneView::click_at(QPointF pixel, Qt::KeyboardModifiers modifiers) {
  if (const auto picked = parts_->pick_mode == PickMode::points
                              ? scan_point_at(parts_->scene, parts_->projection(), pixel)
                              : std::nullopt) {
    emit scan_point_picked(picked->first, picked->second);
    return;
  }
  if (const auto scan = node_at(parts_->scene, parts_->projection(), pixel)) {
    emit scan_clicked(*scan, modifiers);
    return;
  }
  if (const auto link = link_at(parts_->scene, parts_->projection(), pixel)) {
    emit link_clicked(*link);
    return;
  }
  if (parts_->pick_mode == PickMode::points) {
    if (const auto picked = point_at(parts_->scene, parts_->projection(), pixel)) {
      emit point_picked(picked->role, picked->point);
      return;
    }
  } else if (const auto pair = pair_at(parts_->drawing(), parts_->projection(), pixel)) {
    emit pair_clicked(*pair, modifiers);
    return;
  }
  emit nothing_clicked();
}

void SceneView::mouseDoubleClickEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) {
    mousePressEvent(event);
    return;
  }
  const auto picked = place_at(parts_->scene, parts_->projection(), event->position());
  if (!picked) {
    return;
  }
  // The camera slides sideways until the point is in the middle, so nothing changes size.
  const Camera from = camera();
  const Vector3& pivot = *picked;
  const Vector3 back = (from.position - from.pivot).normalized();
  const Vector3 position = pivot + back.dot(from.position - pivot) * back;
  parts_->glide.disconnect(this);
  connect(&parts_->glide, &QVariantAnimation::valueChanged, this, [=, this](const QVariant& done) {
    const double share = done.toDouble();
    parts_->move_camera({.position = from.position + share * (position - from.position),
                         .pivot = from.pivot + share * (pivot - from.pivot),
                         .up = from.up});
  });
  parts_->glide.start();
}

void SceneView::wheelEvent(QWheelEvent* event) {
  parts_->glide.stop();
  const double notches = event->angleDelta().y() / 120.0;
  parts_->move_camera(
      zoomed(camera(), std::pow(zoom_of_a_notch, notches), event->position(), size()));
}

void SceneView::keyPressEvent(QKeyEvent* event) {
  const QPointF middle = QRectF(rect()).center();
  const int key = event->key();
  const QPoint arrow((key == Qt::Key_Right) - (key == Qt::Key_Left),
                     (key == Qt::Key_Down) - (key == Qt::Key_Up));
  if (key == Qt::Key_Return || key == Qt::Key_Enter) {
    click_at(middle, event->modifiers());
  } else if (arrow.isNull()) {
    QWidget::keyPressEvent(event);
    return;
  } else if (event->modifiers().testFlag(Qt::ControlModifier)) {
    parts_->move_camera(zoomed(camera(), std::pow(zoom_of_a_notch, -arrow.y()), middle, size()));
  } else if (event->modifiers().testFlag(Qt::ShiftModifier)) {
    parts_->move_camera(panned(camera(), -12 * arrow, size()));
  } else {
    parts_->move_camera(orbited(camera(), 15 * arrow));
  }
  parts_->show_pivot(true);
}

void SceneView::focusInEvent(QFocusEvent* event) {
  parts_->show_pivot(event->reason() == Qt::TabFocusReason ||
                     event->reason() == Qt::BacktabFocusReason);
}

void SceneView::focusOutEvent(QFocusEvent* /*event*/) { parts_->show_pivot(false); }

}  // namespace certalign::widgets
