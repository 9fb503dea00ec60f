#include "widgets/scene/picking.hpp"

#include <algorithm>
#include <limits>

namespace certalign::widgets {
namespace {

constexpr double pick_reach = 7.0;

/// Of all the points that it is offered, keeps the foremost near a pixel.
class ForemostPoint {
 public:
  ForemostPoint(const Scene& scene, const Projection& view, QPointF pixel)
      : scene_(scene), view_(view), ray_(view.to_eye(view.point_under(pixel)) / view.distance()) {}

  /// The one among these that beats all before it, if any does.
  std::optional<Vector3> among(std::span<const Vector3> points, const Pose& placement,
                               std::optional<double> ceiling = std::nullopt) {
    const Vector3 up = scene_.viewpoint().up;
    const double reach = pick_reach / view_.focal_length();
    const Matrix3 to_eye = placement.scale * view_.rotation() * placement.rotation;
    const Vector3 shift = view_.to_eye(placement.translation);
    std::optional<Vector3> best;
    for (const Vector3& point : points) {
      const Vector3 eye = to_eye * point + shift;
      const double size = view_.sizing_depth_of(eye);
      const double squared_miss = (eye - size * ray_).head<2>().squaredNorm();
      if (squared_miss > size * size * reach * reach || view_.depth_of(eye) < view_.near_depth() ||
          !scene_.keeps(placement(point)) || (ceiling && up.dot(placement(point)) > *ceiling)) {
        continue;
      }
      // On one surface the nearest to the pointer wins; between surfaces, the foremost.
      // In a section nothing is hidden.
      if (const double rank = (scene_.slab ? 0.0 : -eye.z()) + 6.0 * std::sqrt(squared_miss);
          rank < least_) {
        least_ = rank;
        best = point;
      }
    }
    return best;
  }

 private:
  const Scene& scene_;
  const Projection& view_;
  Vector3 ray_;
  double least_ = std::numeric_limits<double>::infinity();
};

std::span<const Vector3> pickable_points(const Scene& scene, CloudRole role) {
  if (const auto& cloud = scene.side(role).display.cloud) {
    return cloud->points;
  }
  if (!scene.pairs) {
    return {};
  }
  return role == CloudRole::source ? scene.pairs->source : scene.pairs->target;
}

}  // namespace

double distance_to_segment(QPointF pixel, QPointF from, QPointF to) {
  const QPointF along = to - from;
  const double squared = std::max(QPointF::dotProduct(along, along), 1e-12);
  const double share = std::clamp(QPointF::dotProduct(pixel - from, along) / squared, 0.0, 1.0);
  const QPointF miss = from + share * along - pixel;
  return std::hypot(miss.x(), miss.y());
}

std::optional<PairIndex> pair_at(const Drawing& drawing, const Projection& view, QPointF pixel) {
  std::optional<PairIndex> nearest;
  double least = pick_reach;
  for (const DrawnPair& drawn : drawing.pairs) {
    if (const auto part = view.visible_part(drawn.from, drawn.to)) {
      const double miss =
          distance_to_segment(pixel, view.pixel_of_eye(part->from), view.pixel_of_eye(part->to)) +
          2.0 * (1.0 - drawn.style.colour.alphaF());
      if (miss <= least) {
        least = miss;
        nearest = drawn.style.pair;
      }
    }
  }
  return nearest;
}

std::optional<PickedPoint> point_at(const Scene& scene, const Projection& view, QPointF pixel) {
  std::optional<PickedPoint> best;
  ForemostPoint foremost(scene, view, pixel);
  for (const CloudRole role : cloud_roles) {
    if (!scene.shows(role) || scene.is_backdrop(role)) {
      continue;
    }
    if (const auto point = foremost.among(pickable_points(scene, role), scene.placement(role))) {
      best = {.role = role, .point = *point};
    }
  }
  return best;
}

std::optional<std::pair<std::size_t, Vector3>> scan_point_at(const Scene& scene,
                                                             const Projection& view,
                                                             QPointF pixel) {
  std::optional<std::pair<std::size_t, Vector3>> best;
  ForemostPoint foremost(scene, view, pixel);
  const ShownSite& site = scene.site;
  for (std::size_t scan = 0; scan < site.displays.size(); ++scan) {
    if (const auto point = site.draws(scan)
                               ? foremost.among(site.displays[scan].cloud->points,
                                                site.placements[scan], scene.ceiling_cut(scan))
                               : std::nullopt) {
      best = {scan, *point};
    }
  }
  return best;
}

std::optional<Vector3> place_at(const Scene& scene, const Projection& view, QPointF pixel) {
  if (const std::optional<PickedPoint> pin = point_at(scene, view, pixel)) {
    return scene.placement(pin->role)(pin->point);
  }
  const auto picked = scan_point_at(scene, view, pixel);
  return picked ? std::optional(scene.site.placements[picked->first](picked->second))
                : std::nullopt;
}

}  // namespace certalign::widgets
