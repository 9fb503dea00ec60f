#include "widgets/scene/scene.hpp"

#include <algorithm>

namespace certalign::widgets {
namespace {

/// How far an outline reaches from its centre along a direction.
double reach_along(const Outline& outline, const Vector3& direction) {
  double reach = 0.0;
  for (const Vector3& point : outline.points) {
    reach = std::max(reach, direction.dot(point - outline.centre));
  }
  return reach;
}

}  // namespace

bool Scene::hides_pairs() const {
  const SceneSide& source = side(CloudRole::source);
  return slab || clipping_box || picks || source.selected || is_backdrop(CloudRole::target) ||
         (options.cloud_colouring == CloudColouring::fit && source.fits);
}

double Scene::emphasis_on_pairs() const {
  return pairs && !hides_pairs() && options.pair_filter != PairFilter::none ? 1.0 - blend : 0.0;
}

bool Scene::is_backdrop(CloudRole role) const {
  const SceneSide& source = side(CloudRole::source);
  return role == CloudRole::target && options.cloud_colouring == CloudColouring::deviation &&
         source.deviations && !source.is_downsampled && !source.selected && options.show_source &&
         !slab;
}

Projection Scene::seen_by(const Camera& camera, QSizeF viewport) const {
  if (!is_orthographic()) {
    return {camera, viewport};
  }
  double reach = 0.0;
  for (const CloudRole role : cloud_roles) {
    const Outline& outline = side(role).outline();
    const Pose placed = placement(role);
    if (!outline.points.empty()) {
      reach = std::max(reach, (placed(outline.centre) - camera.pivot).norm() +
                                  6.0 * placed.scale * outline.radius);
    }
  }
  for (const Vector3& point : site.outline) {
    reach = std::max(reach, 6.0 * (point - camera.pivot).norm());
  }
  return Projection::orthographic(camera, viewport, reach);
}

Viewpoint Scene::viewpoint() const {
  Viewpoint view{.turn_degrees = 20.0, .tilt_degrees = 22.0};
  for (const SceneSide& each : sides) {
    if (each.display.ready > 0) {
      view = each.display.viewpoint;
    }
  }
  if (site.given.frame < site.displays.size() && site.displays[site.given.frame].ready > 0) {
    view = site.displays[site.given.frame].viewpoint;
  }
  if (chosen_up && *chosen_up != view.up) {
    const Vector3 level = view.front - view.front.dot(*chosen_up) * *chosen_up;
    view.front =
        level.norm() > 0.1 ? level.normalized() : Vector3(-view.front.dot(*chosen_up) * view.up);
    view.front = chosen_up->cross(view.front).cross(*chosen_up).normalized();
    view.up = *chosen_up;
  }
  return view;
}

Pose Scene::placement(CloudRole role) const {
  const Outline& source = side(CloudRole::source).outline();
  const Outline& target = side(CloudRole::target).outline();
  if (role == CloudRole::target || source.points.empty() || target.points.empty()) {
    return {};
  }
  const Vector3 right = viewpoint().right();
  const double width = reach_along(source, right) + reach_along(target, -right);
  const Vector3 apart =
      target.centre - (1.08 * width + 0.05 * (source.radius + target.radius)) * right;
  const std::optional<Pose>& aligned = refined_pose ? refined_pose : pose;
  if (!aligned && (slab || clipping_box ||
                   (side(CloudRole::source).deviations &&
                    options.cloud_colouring == CloudColouring::deviation))) {
    return {};  // With no pose, the clouds are cut and measured where their files put them.
  }
  if (!aligned || !aligned->is_finite()) {
    return {.translation = apart - source.centre};
  }
  // It turns about its own centre while that travels in a straight line.
  Pose between{.rotation = rotation_from_vector(blend * vector_from_rotation(aligned->rotation)),
               .scale = std::pow(aligned->scale, blend)};
  const Vector3 centre = apart + blend * ((*aligned)(source.centre) - apart);
  between.translation = centre - between(source.centre);
  return between;
}

std::optional<Vector3> Scene::place_of(const PickedPoint& pin) const {
  if (!pin.scan) {
    return placement(pin.role)(pin.point);
  }
  return *pin.scan < site.displays.size() && site.draws(*pin.scan)
             ? std::optional(site.placements[*pin.scan](pin.point))
             : std::nullopt;
}

bool Scene::keeps(const Vector3& place) const {
  return (!slab || slab->contains(place)) && (!clipping_box || clipping_box->contains(place));
}

std::optional<double> Scene::ceiling_cut(std::size_t scan) const {
  return options.show_ceilings || slab ? std::nullopt : site.ceiling_cuts[scan];
}

std::vector<Vector3> Scene::drawn_outline() const {
  std::vector<Vector3> points = site.outline;
  for (const CloudRole role : cloud_roles) {
    std::ranges::transform(side(role).outline().points, std::back_inserter(points),
                           placement(role));
  }
  // Among a few correspondences, each is worth seeing to its end.
  if (has_few_pairs()) {
    points.insert(points.end(), pairs->target.begin(), pairs->target.end());
  }
  if (pairs && !pairs->primitives.empty()) {
    // Room for the pieces of lines and planes that are drawn around the points.
    const Vector3 middle = centroid(points);
    for (Vector3& point : points) {
      point += 0.25 * (point - middle);
    }
  }
  return points;
}

}  // namespace certalign::widgets
