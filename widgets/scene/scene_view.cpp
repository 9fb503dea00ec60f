#include "widgets/scene/scene_view.hpp"

#include <algorithm>

#include "widgets/scene/inset.hpp"
#include "widgets/scene/painting/vtk_canvas.hpp"
#include "widgets/scene/scene_view_parts.hpp"
#include "widgets/scene/site/pose_graph_marks.hpp"

namespace certalign::widgets {

SceneView::SceneView(QWidget* parent) : QWidget(parent), parts_(std::make_unique<Parts>(*this)) {
  setAccessibleName(tr("3D view"));
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setMinimumSize(200, 140);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

SceneView::~SceneView() = default;

QString SceneView::why_unavailable() {
  return VtkCanvas::has_opengl()
             ? QString()
             : tr("The 3D view needs OpenGL 3.2, which this display does not offer. "
                  "Everything else works. For software OpenGL, install "
                  "libgl1-mesa-dri and set LIBGL_ALWAYS_SOFTWARE=1.");
}

QSize SceneView::sizeHint() const { return {640, 420}; }

void SceneView::resizeEvent(QResizeEvent* /*event*/) {
  if (parts_->canvas) {
    parts_->rearrange();  // Resizing the canvas paints it at once.
    parts_->canvas->setGeometry(rect());
  }
  parts_->overlay->setGeometry(rect());
  parts_->rearrange();
}

void SceneView::set_theme(const Theme& theme) { parts_->edit().theme = theme; }

void SceneView::set_options(const SceneOptions& options) {
  const Scene& scene = parts_->scene;
  const bool reframes = options.orthographic != scene.options.orthographic ||
                        (!scene.pose && options.cloud_colouring != scene.options.cloud_colouring);
  (reframes ? parts_->rearrange() : parts_->edit()).options = options;
  emit options_changed();
}

const SceneOptions& SceneView::options() const { return parts_->scene.options; }

void SceneView::set_cloud(CloudRole role, const std::shared_ptr<const Cloud>& cloud) {
  if (std::exchange(parts_->clouds.at(static_cast<std::size_t>(role)), cloud) != cloud) {
    SceneSide& side = parts_->scene.side(role);
    side = {.pair_outline = side.pair_outline, .marker = side.marker, .crop = side.crop};
    parts_->prepare(role, cloud);
  }
}

void SceneView::set_mesh(CloudRole role, const std::shared_ptr<const Cloud>& mesh) {
  const DisplayMesh& shown = parts_->scene.side(role).mesh;
  if (shown.mesh != mesh && (shown.mesh || (mesh && !mesh->triangles.empty()))) {
    parts_->edit().side(role).mesh = display_mesh_of(mesh);
  }
}

void SceneView::set_downsampled(CloudRole role, const std::shared_ptr<const Cloud>& downsampled) {
  const auto& shown = downsampled ? downsampled : parts_->clouds.at(static_cast<std::size_t>(role));
  if (shown != parts_->scene.side(role).display.cloud) {
    parts_->scene.side(role).is_downsampled = downsampled != nullptr;
    parts_->prepare(role, shown);
  }
}

void SceneView::set_site(const Site& site) { parts_->prepare(site); }

void SceneView::set_field(CloudRole role, FieldShades field) {
  parts_->edit().side(role).field = std::move(field);
}

void SceneView::set_fits(CloudRole role, PointValues fits) {
  parts_->edit().side(role).fits = std::move(fits);
}

void SceneView::set_deviations(PointValues deviations) {
  // Without a pose, a map moves the source to where it was measured.
  (parts_->scene.pose ? parts_->edit() : parts_->rearrange()).side(CloudRole::source).deviations =
      std::move(deviations);
  emit deviations_changed();
}

const PointValues& SceneView::deviations() const {
  return parts_->scene.side(CloudRole::source).deviations;
}

void SceneView::set_deviation_scale(const DeviationScale& scale) {
  if (scale != parts_->scene.deviation_scale) {
    parts_->edit().deviation_scale = scale;
  }
}

void SceneView::set_selected_points(CloudRole role, PointValues selected) {
  parts_->edit().side(role).selected = std::move(selected);
}

void SceneView::set_pairs(std::shared_ptr<const Correspondences> pairs) {
  if (pairs == parts_->scene.pairs) {
    return;
  }
  Scene& scene = parts_->rearrange();
  scene.side(CloudRole::source).pair_outline = pairs ? outline_of(pairs->source, 12.0) : Outline();
  scene.side(CloudRole::target).pair_outline = pairs ? outline_of(pairs->target, 12.0) : Outline();
  scene.pairs = std::move(pairs);
  scene.weights.clear();
  scene.true_inliers.reset();
  scene.selection.clear();
  scene.switched_off.clear();
  set_spotlight({}, {});
}

void SceneView::set_pose(const std::optional<Pose>& pose) {
  parts_->edit().pose = pose;
  parts_->framing_state = std::max(parts_->framing_state, Parts::Framing::if_far_off);
}

void SceneView::set_refined_pose(const std::optional<Pose>& pose) {
  parts_->edit().refined_pose = pose;
  parts_->framing_state = std::max(parts_->framing_state, Parts::Framing::if_far_off);
}

void SceneView::set_threshold(double threshold) { parts_->edit().threshold = threshold; }

void SceneView::set_weights(std::vector<float> weights) {
  parts_->edit().weights = std::move(weights);
}

void SceneView::set_true_pose(const std::optional<Pose>& pose) { parts_->edit().true_pose = pose; }

void SceneView::set_true_inliers(std::optional<PairList> pairs) {
  parts_->edit().true_inliers = std::move(pairs);
}

void SceneView::set_switched_off(PairList pairs) { parts_->edit().switched_off = std::move(pairs); }

void SceneView::set_selection(PairList pairs) { parts_->edit().selection = std::move(pairs); }

void SceneView::set_spotlight(PairList pairs, const QString& name) {
  parts_->edit().spotlight = std::move(pairs);
  parts_->scene.spotlight_name = name;
}

void SceneView::set_caption(const QString& caption) { parts_->edit().caption = caption; }

void SceneView::set_blend(double blend) {
  if (blend != parts_->scene.blend) {
    parts_->rearrange().blend = std::clamp(blend, 0.0, 1.0);
  }
}

double SceneView::blend() const { return parts_->scene.blend; }

void SceneView::set_slab(const std::optional<measure::Slab>& slab) {
  if (slab != parts_->scene.slab) {
    (slab && parts_->scene.slab ? parts_->edit() : parts_->rearrange()).slab = slab;
  }
}

void SceneView::set_clipping_box(const std::optional<ClippingBox>& box) {
  if (const auto& before = parts_->scene.clipping_box; box != before) {
    (box && before ? parts_->edit() : parts_->rearrange()).clipping_box = box;
  }
}

void SceneView::set_uncertainty(const std::optional<Uncertainty>& uncertainty) {
  if (uncertainty || parts_->scene.uncertainty) {
    parts_->edit().uncertainty = uncertainty;
  }
}

void SceneView::set_pick_mode(PickMode mode) {
  parts_->pick_mode = mode;
  setCursor(parts_->cursor());
}

void SceneView::set_drag_mode(DragMode mode) {
  parts_->drag_mode = mode;
  parts_->sketch.clear();
  parts_->overlay->update();
  setCursor(parts_->cursor());
}

void SceneView::set_picks(std::optional<std::vector<std::array<Vector3, 2>>> picks) {
  if (picks != parts_->scene.picks) {
    parts_->edit().picks = std::move(picks);
  }
}

void SceneView::set_ruler(std::vector<PickedPoint> ends, const QString& label) {
  parts_->scene.ruler = std::move(ends);
  parts_->scene.ruler_label = label;
  parts_->overlay->update();
}

void SceneView::set_labels(std::vector<PointLabel> labels) {
  parts_->scene.labels = std::move(labels);
  parts_->overlay->update();
}

void SceneView::set_marker(CloudRole role, const std::optional<Vector3>& point) {
  parts_->edit().side(role).marker = point;
}

void SceneView::set_crop_box(CloudRole role, const std::optional<Box3>& box) {
  // A new box is brought into view, and the camera holds still while its faces move.
  const bool comes_or_goes = box.has_value() != parts_->scene.side(role).crop.has_value();
  (comes_or_goes ? parts_->rearrange() : parts_->edit()).side(role).crop = box;
}

Camera SceneView::camera() const { return parts_->current_camera(); }

void SceneView::set_camera(const Camera& camera) {
  const double distance = (camera.position - camera.pivot).norm();
  if (std::isfinite(distance) && distance > 0.0 && std::isnormal(camera.up.norm())) {
    parts_->glide.stop();
    parts_->move_camera(
        {.position = camera.position, .pivot = camera.pivot, .up = camera.up.normalized()});
  }
}

void SceneView::look_from(StandardView view, const std::optional<Viewpoint>& about) {
  parts_->framed_about = about;
  parts_->glide.stop();
  parts_->framed_from = view;
  parts_->rearrange();
}

void SceneView::set_up_direction(const Vector3& up) {
  parts_->scene.chosen_up = up.norm() > 0.0 ? std::optional(up.normalized()) : std::nullopt;
  parts_->scene.site.lay_out(viewpoint());
  look_from(StandardView::home);
}

Viewpoint SceneView::viewpoint() const { return parts_->scene.viewpoint(); }

std::vector<Vector3> SceneView::outline() const { return parts_->scene.drawn_outline(); }

bool SceneView::is_settled() const {
  if (!parts_->canvas) {
    return true;
  }
  // The inset is given only the first points of each cloud.
  if (dynamic_cast<const Inset*>(parentWidget()) != nullptr) {
    return parts_->canvas->complete();
  }
  return !parts_->inset_timer.isActive() &&
         std::ranges::all_of(parts_->scene.sides,
                             [](const SceneSide& side) { return side.display.complete(); }) &&
         std::ranges::all_of(parts_->scene.site.displays, &DisplayCloud::complete) &&
         (parts_->canvas->complete() || !isVisible());
}

QImage SceneView::picture() {
  parts_->wait_for_clouds();
  parts_->update_inset();
  const auto set_whole_frames = [this](bool whole) {
    if (parts_->canvas) {
      parts_->canvas->set_whole_frames(whole);
    }
  };
  set_whole_frames(true);
  const QPixmap grabbed = grab();
  set_whole_frames(false);
  return grabbed.toImage().convertToFormat(QImage::Format_RGB32);
}

QImage SceneView::picture(QSize pixels) {
  parts_->wait_for_clouds();
  SceneView copy;
  copy.setFont(font());
  copy.setAttribute(Qt::WA_DontShowOnScreen);
  copy.setFixedSize(pixels / devicePixelRatioF());
  copy.parts_->scene = parts_->scene;
  copy.parts_->scene.options.show_inset = false;
  copy.parts_->camera = camera();
  copy.parts_->framed_about = parts_->framed_about;
  copy.parts_->framed_from = parts_->framed_from;
  copy.parts_->scene.theme.choice.scale *=
      std::min(1.0 * copy.width() / width(), 1.0 * copy.height() / height());
  copy.show();
  return copy.picture().scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
}

QPointF SceneView::place_of(CloudRole role, const Vector3& point) const {
  return parts_->projection()
      .pixel_of(parts_->scene.placement(role)(point))
      .value_or(QPointF(-1.0, -1.0));
}

QPointF SceneView::place_of(std::size_t scan, const Vector3& point) const {
  return parts_->projection()
      .pixel_of(parts_->scene.site.placements.at(scan)(point))
      .value_or(QPointF(-1.0, -1.0));
}

QPointF SceneView::node_of(std::size_t scan) const {
  return node_places(parts_->scene, parts_->projection()).at(scan).value_or(QPointF(-1.0, -1.0));
}

}  // namespace certalign::widgets
