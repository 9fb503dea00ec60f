#include "widgets/scene/scene_view_parts.hpp"

#include <QLabel>
#include <QPainter>
#include <algorithm>
#include <iterator>

#include "widgets/scene/inset.hpp"
#include "widgets/scene/painting/overlay.hpp"
#include "widgets/scene/painting/vtk_canvas.hpp"

namespace certalign::widgets {
namespace {

class PaintedLayer : public QWidget {
 public:
  PaintedLayer(QWidget* parent, std::function<void(QPainter&)> paint)
      : QWidget(parent), paint_(std::move(paint)) {}

 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    paint_(painter);
  }

 private:
  std::function<void(QPainter&)> paint_;
};

std::unique_ptr<QWidget> no_opengl_message(QWidget& parent) {
  auto label = std::make_unique<QLabel>(SceneView::why_unavailable(), &parent);
  label->setObjectName("no-opengl");
  label->setAlignment(Qt::AlignCenter);
  label->setWordWrap(true);
  label->setMargin(40);
  return label;
}

}  // namespace

SceneView::Parts::Parts(SceneView& owner) : view(owner) {
  if (VtkCanvas::has_opengl()) {
    canvas = std::make_unique<VtkCanvas>(&view, [this]() -> const Drawing& { return drawing(); });
    canvas->setAttribute(Qt::WA_TransparentForMouseEvents);
    overlay = std::make_unique<PaintedLayer>(&view, [this](QPainter& painter) {
      paint_overlay(painter, scene, projection(), drawing().legend, shows_pivot);
      painter.resetTransform();
      painter.setPen(QPen(scene.theme.selection, 1.5));
      painter.setBrush(with_alpha(scene.theme.selection, 0.12));
      painter.drawPolygon(sketch);
    });
  } else {
    overlay = no_opengl_message(view);
  }
  overlay->setAttribute(Qt::WA_TransparentForMouseEvents);
  inset_timer.setSingleShot(true);
  inset_timer.setInterval(120);
  QObject::connect(&inset_timer, &QTimer::timeout, &view, [this] { update_inset(); });
  glide.setDuration(220);
  glide.setEasingCurve(QEasingCurve::OutCubic);
  glide.setStartValue(0.0);
  glide.setEndValue(1.0);
}

SceneView::Parts::~Parts() = default;

void SceneView::Parts::redraw() {
  cached_drawing.reset();
  if (canvas) {
    canvas->invalidate();
  }
  overlay->update();
}

Scene& SceneView::Parts::edit() {
  redraw();
  if ((scene.options.show_inset || inset != nullptr) && !inset_timer.isActive()) {
    inset_timer.start();
  }
  return scene;
}

void SceneView::Parts::update_inset() {
  const bool is_wanted = canvas && Inset::suits(scene);
  if (is_wanted && inset == nullptr) {
    inset = new Inset(&view);
    QObject::connect(inset, &Inset::clicked, &view, &SceneView::inset_clicked);
  }
  if (is_wanted) {
    inset->setGeometry(Inset::place_in(view.size()));
    inset->show_other_side_of(scene);
  }
  if (inset != nullptr) {
    inset->setVisible(is_wanted);
  }
}

Scene& SceneView::Parts::rearrange() {
  framing_state = Framing::due;
  return edit();
}

void SceneView::Parts::prepare(CloudRole role, const std::shared_ptr<const Cloud>& cloud) {
  auto& preparer = preparers.at(static_cast<std::size_t>(role));
  preparer.reset();
  if (cloud) {
    preparer = preparer_for(cloud);
  }
  rearrange().side(role).display = preparer ? preparer->newest() : DisplayCloud();
}

std::unique_ptr<CloudPreparer> SceneView::Parts::preparer_for(
    const std::shared_ptr<const Cloud>& cloud) {
  return std::make_unique<CloudPreparer>(cloud, [this] {
    QMetaObject::invokeMethod(&view, [this] { take_prepared_clouds(); }, Qt::QueuedConnection);
  });
}

void SceneView::Parts::prepare(const Site& site) {
  std::vector<DisplayCloud> displays;
  for (const SiteScan& scan : site.scans) {
    const auto known = std::ranges::find(scene.site.displays, scan.cloud, &DisplayCloud::cloud);
    displays.push_back(
        known != scene.site.displays.end()
            ? *known
            : DisplayCloud{.cloud = scan.cloud, .planned = scan.cloud ? scan.cloud->size() : 0});
  }
  scene.site = {.given = site, .displays = std::move(displays)};
  scene.site.lay_out(scene.viewpoint());
  take_prepared_site();
  edit();
  framing_state = std::max(framing_state, Framing::if_far_off);
}

void SceneView::Parts::take_prepared_site() {
  std::vector<DisplayCloud>& displays = scene.site.displays;
  if (site_preparer) {
    const DisplayCloud newest = site_preparer->newest();
    if (!newest.complete()) {
      return;
    }
    site_preparer.reset();
    std::ranges::replace(displays, newest.cloud, newest, &DisplayCloud::cloud);
    rearrange().site.lay_out(scene.viewpoint());
  }
  const auto next = std::ranges::find_if_not(displays, &DisplayCloud::complete);
  if (next != displays.end()) {
    site_preparer = preparer_for(next->cloud);
  }
}

void SceneView::Parts::wait_for_clouds() {
  while (site_preparer) {
    site_preparer->wait();
    take_prepared_site();
  }
  for (const auto& preparer : preparers) {
    if (preparer) {
      preparer->wait();
    }
  }
  take_prepared_clouds();
}

Qt::CursorShape SceneView::Parts::cursor() const {
  if (drag_mode == DragMode::move_source || drag_mode == DragMode::turn_source) {
    return Qt::SizeAllCursor;
  }
  return drag_mode == DragMode::orbit && pick_mode == PickMode::pairs ? Qt::ArrowCursor
                                                                      : Qt::CrossCursor;
}

void SceneView::Parts::take_prepared_clouds() {
  take_prepared_site();
  for (std::size_t i = 0; i < preparers.size(); ++i) {
    if (preparers[i] && !scene.sides[i].display.complete()) {
      rearrange().sides[i].display = preparers[i]->newest();
    }
  }
}

void SceneView::Parts::move_camera(const Camera& moved) {
  camera = moved;
  framed_from.reset();
  redraw();
  emit view.camera_moved();
}

void SceneView::Parts::show_pivot(bool shown) {
  if (std::exchange(shows_pivot, shown) != shown) {
    overlay->update();
  }
}

const Camera& SceneView::Parts::current_camera() {
  const Framing need = std::exchange(framing_state, Framing::done);
  if (framed_from && need != Framing::done) {
    const Viewpoint viewpoint = framed_about.value_or(scene.viewpoint());
    std::vector<Vector3> points = scene.drawn_outline();
    std::ranges::copy(crop_handle_places(scene), std::back_inserter(points));
    Camera framed = framing(points, viewpoint.direction(*framed_from), viewpoint.up, view.size(),
                            scene.is_orthographic());
    if (Inset::suits(scene)) {
      const QRectF whole(view.rect());
      framed = zoomed(framed, 1.16, {0.25 * whole.width(), 0.95 * whole.height()}, whole.size());
    }
    // A solver's small steps are easier to follow from a camera that holds still.
    const double distance = (framed.position - framed.pivot).norm();
    if (need == Framing::due || (framed.position - camera.position).norm() > 0.1 * distance) {
      camera = framed;
    }
  }
  return camera;
}

const Drawing& SceneView::Parts::drawing() {
  if (!cached_drawing) {
    cached_drawing = draw_scene(scene, projection());
  }
  return *cached_drawing;
}

}  // namespace certalign::widgets
