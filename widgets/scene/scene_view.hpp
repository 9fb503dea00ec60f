#pragma once

#include <QImage>
#include <QWidget>
#include <memory>
#include <optional>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/measure/region.hpp"
#include "engine/run/report.hpp"
#include "widgets/scene/camera_moves.hpp"
#include "widgets/scene/scene_options.hpp"
#include "widgets/theme.hpp"

namespace certalign::widgets {

struct Site;

/// The 3D view: two clouds and the pairs between them, or a site. All coordinates are the files'
/// own. Setters are cheap and may be called at frame rate: the work waits for the next frame, and
/// clouds are prepared on another thread.
class SceneView : public QWidget {
  Q_OBJECT

 public:
  explicit SceneView(QWidget* parent = nullptr);
  ~SceneView() override;

  /// Sentences, or nothing if the display can show it.
  static QString why_unavailable();

  void set_theme(const Theme& theme);
  void set_options(const SceneOptions& options);
  const SceneOptions& options() const;

  /// Null removes the cloud. The same pointer again costs nothing.
  void set_cloud(CloudRole role, const std::shared_ptr<const Cloud>& cloud);
  /// Draws this mesh's faces, where the cloud has the plain colour of its role.
  void set_mesh(CloudRole role, const std::shared_ptr<const Cloud>& mesh);
  /// Draws these points in the cloud's place, until the cloud changes. Null goes back to it.
  void set_downsampled(CloudRole role, const std::shared_ptr<const Cloud>& downsampled);
  /// For CloudColouring::fit: each point's PointFit as a number, or null.
  void set_fits(CloudRole role, PointValues fits);
  /// For CloudColouring::deviation: the source's, with NaN outside the overlap, or null.
  void set_deviations(PointValues deviations);
  const PointValues& deviations() const;
  void set_deviation_scale(const DeviationScale& scale);
  /// One for a selected point and zero for another, or null. It overrules the colouring.
  void set_selected_points(CloudRole role, PointValues selected);
  void set_field(CloudRole role, FieldShades field);
  /// Clouds that it already has cost nothing.
  void set_site(const Site& site);

  /// Null removes them. Other pairs clear the weights and every list of pairs.
  void set_pairs(std::shared_ptr<const Correspondences> pairs);
  /// Pairs are judged under this pose and the threshold. Without one they are undecided.
  void set_pose(const std::optional<Pose>& pose);
  /// Places the source cloud by this pose instead, while the pairs are still judged by the other.
  void set_refined_pose(const std::optional<Pose>& pose);
  void set_threshold(double threshold);
  void set_weights(std::vector<float> weights);
  void set_true_pose(const std::optional<Pose>& pose);
  /// Where it is known which pairs are right. Otherwise those that fit the true pose are.
  void set_true_inliers(std::optional<PairList> pairs);
  void set_switched_off(PairList pairs);
  void set_selection(PairList pairs);
  /// Draws every other pair faintly, and names these in the legend. An empty name ends it.
  void set_spotlight(PairList pairs, const QString& name);
  /// A line of plain text at the top of the view, such as "Rival pose". Empty for none.
  void set_caption(const QString& caption);

  /// 0 draws the clouds side by side, 1 draws the source at its pose.
  void set_blend(double blend);
  double blend() const;

  /// Shows what lies in the slab, and a ghost of the rest.
  void set_slab(const std::optional<measure::Slab>& slab);
  /// With a handle on each face.
  void set_clipping_box(const std::optional<ClippingBox>& box);
  void set_uncertainty(const std::optional<Uncertainty>& uncertainty);

  void set_pick_mode(PickMode mode);
  /// In every mode, a drag with Ctrl orbits.
  void set_drag_mode(DragMode mode);
  /// Numbers pairs of a source and a target point, and hides the other pairs.
  void set_picks(std::optional<std::vector<std::array<Vector3, 2>>> picks);
  /// Rings one point, or joins two.
  void set_ruler(std::vector<PickedPoint> ends, const QString& label);
  void set_labels(std::vector<PointLabel> labels);
  /// Rings a point of a cloud: the first half of a pair that is being picked.
  void set_marker(CloudRole role, const std::optional<Vector3>& point);
  /// Shows a box in that cloud's coordinates, with a handle on each face, and fades what is
  /// outside.
  void set_crop_box(CloudRole role, const std::optional<Box3>& box);

  Camera camera() const;
  void set_camera(const Camera& camera);
  /// Frames the scene, and keeps it framed until the camera is next moved.
  /// `about` takes the place of the scene's own viewpoint.
  void look_from(StandardView view, const std::optional<Viewpoint>& about = std::nullopt);
  /// Overrides the up direction that was guessed from the data. Zero goes back to the guess.
  void set_up_direction(const Vector3& up);

  Viewpoint viewpoint() const;
  /// A sample of both clouds, where they are drawn.
  std::vector<Vector3> outline() const;

  /// Every cloud is prepared and drawn in full, so a screenshot would be final.
  bool is_settled() const;
  /// The finished view with its legend, in device pixels. It waits for the clouds.
  QImage picture();
  /// The same at another size, with text and lines in proportion.
  QImage picture(QSize pixels);
  /// Where a point of a cloud is drawn, in this widget's coordinates.
  QPointF place_of(CloudRole role, const Vector3& point) const;

  /// The same for a point of a site's scan.
  QPointF place_of(std::size_t scan, const Vector3& point) const;
  /// The same for the node of a site's scan.
  QPointF node_of(std::size_t scan) const;

  QSize sizeHint() const override;

 signals:
  void pair_clicked(certalign::PairIndex pair, Qt::KeyboardModifiers modifiers);
  void scan_clicked(std::size_t scan, Qt::KeyboardModifiers modifiers);
  void link_clicked(std::size_t link);
  void nothing_clicked();
  void point_picked(certalign::widgets::CloudRole role, const certalign::Vector3& point);
  /// In the scan's own coordinates.
  void scan_point_picked(std::size_t scan, const certalign::Vector3& point);
  /// Throughout the drag of a handle.
  void crop_box_changed(const certalign::Box3& box);
  /// These three come throughout a drag, and then `drag_ended`.
  void clipping_box_dragged(const certalign::widgets::ClippingBox& box);
  void slab_dragged(const certalign::measure::Slab& slab);
  void source_dragged(const certalign::Pose& pose);
  void drag_ended();
  /// By CloudRole. Empty for a cloud that is not shown.
  void regions_drawn(const std::array<std::optional<certalign::measure::Region>, 2>& regions);
  void camera_moved();
  void inset_clicked();
  void options_changed();
  void deviations_changed();

 protected:
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  /// The arrows orbit, pan with Shift and zoom with Ctrl. Return clicks on the middle of the view.
  void keyPressEvent(QKeyEvent* event) override;
  void focusInEvent(QFocusEvent* event) override;
  void focusOutEvent(QFocusEvent* event) override;

 private:
  friend class Inset;

  void hover_at(QPointF pixel);
  /// False if no tool takes the drag.
  bool drag_tool_to(QPointF pixel);
  void finish_outline();
  void click_at(QPointF pixel, Qt::KeyboardModifiers modifiers);

  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace certalign::widgets
