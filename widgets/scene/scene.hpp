#pragma once

#include <QString>
#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/pose.hpp"
#include "engine/measure/region.hpp"
#include "engine/run/report.hpp"
#include "widgets/scene/clouds/display_cloud.hpp"
#include "widgets/scene/projection.hpp"
#include "widgets/scene/scene_options.hpp"
#include "widgets/scene/site/site_layout.hpp"
#include "widgets/theme.hpp"

namespace certalign::widgets {

/// What the scene holds of the source or of the target.
struct SceneSide {
  DisplayCloud display;
  DisplayMesh mesh;
  Outline pair_outline;  ///< Of this side's ends of the pairs.
  bool is_downsampled = false;
  PointValues fits;
  PointValues deviations;
  PointValues selected;
  FieldShades field;
  std::optional<Vector3> marker;
  std::optional<Box3> crop;

  const Outline& outline() const { return display.ready > 0 ? display.outline : pair_outline; }
};

/// Everything that the 3D view was told to show. Its coordinates are the target's.
struct Scene {
  Theme theme;
  SceneOptions options;
  std::array<SceneSide, 2> sides;
  ShownSite site;
  std::optional<Vector3> chosen_up;

  std::shared_ptr<const Correspondences> pairs;
  std::optional<Pose> pose;
  std::optional<Pose> refined_pose;
  std::optional<Pose> true_pose;
  std::optional<PairList> true_inliers;
  double threshold = 0.0;
  double blend = 0.0;
  std::vector<float> weights;
  PairList switched_off;
  PairList selection;
  PairList spotlight;
  QString spotlight_name;
  QString caption;

  DeviationScale deviation_scale;
  std::optional<measure::Slab> slab;
  std::optional<ClippingBox> clipping_box;
  std::optional<Uncertainty> uncertainty;
  std::optional<std::vector<std::array<Vector3, 2>>> picks;
  std::vector<PickedPoint> ruler;
  QString ruler_label;
  std::vector<PointLabel> labels;

  SceneSide& side(CloudRole role) { return sides.at(static_cast<std::size_t>(role)); }
  const SceneSide& side(CloudRole role) const { return sides.at(static_cast<std::size_t>(role)); }
  bool shows(CloudRole role) const {
    return role == CloudRole::source ? options.show_source : options.show_target;
  }
  const QColor& colour_of(CloudRole role) const {
    return role == CloudRole::source ? theme.source : theme.target;
  }

  /// Beside a deviation map, the target must not look like a deviation.
  const QColor& plain_colour(CloudRole role) const {
    const bool is_beside_map =
        role == CloudRole::target && options.cloud_colouring == CloudColouring::deviation;
    return is_beside_map ? theme.muted : colour_of(role);
  }
  bool is_orthographic() const { return options.orthographic || slab; }
  /// The surfaces themselves are under study, and lines would cover them.
  bool hides_pairs() const;
  /// So few that all of them can be drawn in full without hiding the clouds.
  bool has_few_pairs() const { return pairs && pairs->size() <= 30; }
  /// From 0 to 1: how much the correspondences are the subject, and the clouds their background.
  double emphasis_on_pairs() const;
  /// The target gives way to the source's deviation from it.
  bool is_backdrop(CloudRole role) const;

  Projection seen_by(const Camera& camera, QSizeF viewport) const;
  Viewpoint viewpoint() const;
  /// From a side's file coordinates to where it is drawn.
  Pose placement(CloudRole role) const;
  /// Where it is drawn. Empty if its scan is not.
  std::optional<Vector3> place_of(const PickedPoint& pin) const;
  /// Whether the section and the clipping box leave this place in view.
  bool keeps(const Vector3& place) const;
  /// The height above which a scan of the site is not drawn.
  std::optional<double> ceiling_cut(std::size_t scan) const;
  /// Both outlines, as they are drawn.
  std::vector<Vector3> drawn_outline() const;
};

}  // namespace certalign::widgets
