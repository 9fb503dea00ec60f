#pragma once

#include <QPolygonF>
#include <QTimer>
#include <QVariantAnimation>
#include <array>
#include <memory>
#include <optional>

#include "widgets/scene/crop_handles.hpp"
#include "widgets/scene/painting/drawing.hpp"
#include "widgets/scene/scene_view.hpp"

namespace certalign::widgets {

class Inset;
class VtkCanvas;

/// What SceneView's setters and its input handlers share.
struct SceneView::Parts {
  explicit Parts(SceneView& owner);
  ~Parts();

  /// The scene, for a change that the next frame will show.
  Scene& edit();
  /// For a change that leaves the inset as it is.
  void redraw();
  /// The same as `edit`, for a change after which the scene must be framed again.
  Scene& rearrange();
  void prepare(CloudRole role, const std::shared_ptr<const Cloud>& cloud);
  void prepare(const Site& site);
  std::unique_ptr<CloudPreparer> preparer_for(const std::shared_ptr<const Cloud>& cloud);
  void take_prepared_clouds();
  /// Prepares one of the site's clouds at a time, so that a hundred do not starve the window.
  void take_prepared_site();
  void wait_for_clouds();
  Qt::CursorShape cursor() const;
  /// The user's own move, which ends the automatic framing.
  void move_camera(const Camera& moved);

  void update_inset();
  void show_pivot(bool shown);
  const Camera& current_camera();
  Projection projection() { return scene.seen_by(current_camera(), view.size()); }
  const Drawing& drawing();

  SceneView& view;
  Scene scene;
  std::array<std::shared_ptr<const Cloud>, 2>
      clouds;  ///< As given, though downsampled ones be shown.
  std::array<std::unique_ptr<CloudPreparer>, 2> preparers;
  std::unique_ptr<CloudPreparer> site_preparer;
  std::unique_ptr<VtkCanvas> canvas;  ///< Null without OpenGL.
  std::unique_ptr<QWidget> overlay;   ///< Over the canvas, or the message in its place.
  std::optional<Drawing> cached_drawing;
  Inset* inset = nullptr;  ///< Made when it is first needed.
  QTimer inset_timer;

  Camera camera;
  std::optional<StandardView> framed_from = StandardView::home;
  std::optional<Viewpoint> framed_about;
  enum class Framing : std::uint8_t { done, if_far_off, due } framing_state = Framing::due;
  QVariantAnimation glide;

  PickMode pick_mode = PickMode::pairs;
  DragMode drag_mode = DragMode::orbit;
  QPolygonF sketch;  ///< The lasso or the box that is being drawn.

  struct Drag {
    QPointF first;
    QPointF last;
    bool moved = false;
    std::optional<CropHandle> handle;
    bool holds_slab = false;
    DragMode mode = DragMode::orbit;
    Pose placement;  ///< The source's, at the start.
  };
  std::optional<Drag> drag;
  bool shows_pivot = false;  ///< While orbiting, and as the keyboard's pointer.
};

}  // namespace certalign::widgets
