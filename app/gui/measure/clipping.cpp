#include "app/gui/feature.hpp"
#include "app/gui/features.hpp"
#include "widgets/scene/outline.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::gui {
namespace {

/// The clipping box. It hides what lies outside it in every cloud, and changes no result.
class Clipping : public Feature {
 public:
  explicit Clipping(const Workbench& workbench) : Feature(workbench) {
    QAction* tool =
        add_tool({.action = "clip",
                  .text = tr("Clipping Bo&x"),
                  .label = tr("Clip"),
                  .shortcut = Qt::Key_C,
                  .glyph = widgets::Glyph::clipping_box,
                  .help = tr("Hide what lies outside a box. Drag its handles to move its faces"),
                  .suits_surveys = true},
                 [this](bool on) {
                   display.set_blend(on ? 1.0 : display.blend());
                   set_box(on ? std::optional(box_around_all()) : std::nullopt, 0);
                 });
    connect(&scene, &widgets::SceneView::clipping_box_dragged, this,
            [this](const widgets::ClippingBox& box) { set_box(box, gesture_); });
    connect(&scene, &widgets::SceneView::drag_ended, this,
            [this] { gesture_ = document.new_gesture(); });
    follow_document([this, tool] {
      scene.set_clipping_box(work().inspection.clipping_box);
      tool->setChecked(work().inspection.clipping_box.has_value());
    });
  }

 private:
  /// Level, and square to the walls.
  widgets::ClippingBox box_around_all() const {
    const std::vector<Vector3> points = scene.outline();
    const widgets::Viewpoint viewpoint = widgets::squared_to_walls(scene.viewpoint(), points);
    const Vector3 right = viewpoint.up.cross(viewpoint.front).normalized();
    widgets::ClippingBox box;
    box.axes << right, viewpoint.up.cross(right), viewpoint.up;
    Box3 limits;
    for (const Vector3& point : points) {
      limits.extend(Vector3(box.axes.transpose() * point));
    }
    if (!points.empty()) {
      const Vector3 margin = Vector3::Constant(0.02 * limits.sizes().maxCoeff() + 1e-9);
      box.low = limits.min() - margin;
      box.high = limits.max() + margin;
    }
    return box;
  }

  void set_box(const std::optional<widgets::ClippingBox>& box, int gesture) {
    document.edit_inspection(
        tr("change the clipping box"), [&box](Inspection& changed) { changed.clipping_box = box; },
        gesture);
  }

  int gesture_ = document.new_gesture();
};

}  // namespace

std::unique_ptr<QObject> make_clipping(const Workbench& workbench) {
  return std::make_unique<Clipping>(workbench);
}

}  // namespace certalign::gui
