#include "widgets/scene/site/site_layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "engine/geometry/statistics.hpp"

namespace certalign::widgets {
namespace {

constexpr std::size_t outline_points_of_a_scan = 200;

/// A group, in the plane in which they are set out.
struct Parcel {
  std::vector<std::size_t> scans;
  Box3 box;
};

/// The height over the scanner of a level surface that holds much of what it saw overhead.
std::optional<double> headroom_in(std::span<const Vector3> points, const Vector3& scanner,
                                  const Vector3& up) {
  constexpr double least_sine = 0.3;
  std::vector<double> heights;
  for (const Vector3& point : points) {
    if (const double height = up.dot(point - scanner);
        height > least_sine * (point - scanner).norm()) {
      heights.push_back(height);
    }
  }
  const double top = quantile(heights, 0.8);
  const auto level = static_cast<std::size_t>(std::ranges::count_if(
      heights, [top](double height) { return std::abs(height - top) < 0.05 * top; }));
  return 20 * level > points.size() && 5 * level > 2 * heights.size() ? std::optional(top)
                                                                      : std::nullopt;
}

/// The site is indoors if most of its scans have a ceiling. The others then get the usual one.
std::vector<std::optional<double>> ceiling_cuts_of(const ShownSite& site, const Vector3& up) {
  std::vector<std::optional<double>> cuts(site.displays.size());
  std::vector<double> found;
  for (std::size_t scan = 0; scan < cuts.size(); ++scan) {
    cuts[scan] = headroom_in(site.displays[scan].outline.points, site.given.scans[scan].position,
                             site.placements[scan].rotation.transpose() * up);
    if (cuts[scan]) {
      found.push_back(*cuts[scan]);
    }
  }
  if (2 * found.size() <= cuts.size()) {
    return std::vector<std::optional<double>>(cuts.size());
  }
  for (std::size_t scan = 0; scan < cuts.size(); ++scan) {
    cuts[scan] = up.dot(site.placements[scan](site.given.scans[scan].position)) +
                 0.4 * cuts[scan].value_or(quantile(found, 0.5));
  }
  return cuts;
}

}  // namespace

void ShownSite::lay_out(const Viewpoint& viewpoint) {
  placements.assign(given.scans.size(), {});
  outline.clear();
  // On the ground for a view from above, and upright for one from the side.
  const Vector3 onward =
      viewpoint.tilt_degrees > 30.0 ? Vector3(viewpoint.up.cross(viewpoint.right())) : viewpoint.up;
  Matrix3 axes;
  axes << viewpoint.right(), onward, viewpoint.right().cross(onward);
  const auto outline_of_scan = [this](std::size_t scan) {
    const std::vector<Vector3>& points = displays[scan].outline.points;
    return std::span(points).first(std::min(points.size(), outline_points_of_a_scan));
  };

  std::map<std::size_t, Parcel> by_group;
  for (std::size_t scan = 0; scan < given.scans.size(); ++scan) {
    if (displays[scan].ready > 0) {
      Parcel& parcel = by_group[given.scans[scan].group];
      parcel.scans.push_back(scan);
      for (const Vector3& point : outline_of_scan(scan)) {
        parcel.box.extend(Vector3(axes.transpose() * given.scans[scan].pose(point)));
      }
    }
  }
  std::vector<Parcel> parcels;
  double area = 0.0;
  for (const auto& [group, parcel] : by_group) {
    parcels.push_back(parcel);
    area += parcel.box.sizes().x() * parcel.box.sizes().y();
  }
  std::ranges::stable_sort(parcels, std::greater(), [this](const Parcel& parcel) {
    return std::pair(std::ranges::count(parcel.scans, given.frame), parcel.scans.size());
  });

  constexpr double spacing = 1.08;
  Vector3 corner = Vector3::Zero();
  double row_height = 0.0;
  for (const Parcel& parcel : parcels) {
    if (corner.x() > 0.0 && corner.x() + 0.5 * parcel.box.sizes().x() > 1.35 * std::sqrt(area)) {
      corner = {0.0, corner.y() - spacing * std::exchange(row_height, 0.0), 0.0};
    }
    const auto top_left = [](const Box3& box) {
      return Vector3(box.min().x(), box.max().y(), box.center().z());
    };
    const Pose shift{.translation =
                         axes * (top_left(parcels.front().box) + corner - top_left(parcel.box))};
    for (const std::size_t scan : parcel.scans) {
      placements[scan] = shift * given.scans[scan].pose;
      if (draws(scan)) {
        std::ranges::transform(outline_of_scan(scan), std::back_inserter(outline),
                               placements[scan]);
      }
    }
    corner.x() += spacing * parcel.box.sizes().x();
    row_height = std::max(row_height, parcel.box.sizes().y());
  }
  ceiling_cuts = ceiling_cuts_of(*this, viewpoint.up);
}

}  // namespace certalign::widgets
