#include "engine/surveying/stations/station.hpp"

#include <algorithm>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/random.hpp"
#include "engine/io/text/words.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surface/downsampling/sorted_sample.hpp"
#include "engine/verify/evidence.hpp"

namespace certalign::surveying {
namespace {

constexpr std::size_t most_probes = 8000;

/// The median of each run of voxels with no wide gap in it. A building and a toy in one folder have
/// no voxel that suits both.
std::vector<double> shared_voxels(std::span<const Scan> scans, std::vector<std::size_t> order) {
  constexpr double widest_gap = 6.0;
  std::ranges::stable_sort(order, {}, [&](std::size_t scan) { return scans[scan].voxel; });
  std::vector<double> voxels(scans.size());
  // A few control points have no surface, and must not change the others' voxel.
  std::erase_if(order, [&](std::size_t scan) {
    voxels[scan] = scans[scan].voxel;
    return scans[scan].sample->size() < 100;
  });
  for (std::size_t first = 0, end = 1; first < order.size(); ++end) {
    if (end == order.size() || scans[order[end]].voxel > widest_gap * scans[order[end - 1]].voxel) {
      const double median = scans[order[(first + end) / 2]].voxel;
      for (; first < end; ++first) {
        voxels[order[first]] = median;
      }
    }
  }
  return voxels;
}

std::vector<Probe> probes_of(const Cloud& cloud, const surface::ScanSurface& surface,
                             const surface::PointTree& tree, const RunControl& control) {
  const std::vector<surface::OrientedPoint> spread = refine::spread_points(cloud, surface);
  std::vector<Probe> probes;
  for (const std::uint32_t at : sample_indices(spread.size(), most_probes)) {
    control.throw_if_cancelled();
    const Vector3& point = spread[at].point;
    const surface::Meeting meeting = surface.surface.meet(spread[at], {}, 1.5);
    if (meeting.found) {
      // A 2D scan's own plane says nothing about its curves.
      probes.push_back(
          {point, surface.plane ? refine::LocalPlane{meeting.normal, 0.0, surface.voxel()}
                                : refine::plane_near(point, cloud.points, tree, meeting.normal)});
    }
  }
  return probes;
}

std::shared_ptr<const Station> station_of(std::size_t scan, const std::string& name,
                                          surface::PreparedScan prepared,
                                          const std::optional<surface::ScanPlane>& plane,
                                          const RunControl& control) {
  surface::ScanSurface surface = surface::surface_of(prepared, plane, control);
  auto features = std::make_shared<const matching::Features>(
      matching::compute_features(prepared.downsampled.local, {}, control));
  surface::PointTree tree(prepared.cloud->points, control);
  std::vector<Probe> probes = probes_of(*prepared.cloud, surface, tree, control);
  std::vector<double> distances;
  for (const surface::OrientedPoint& point : surface.sample(1000)) {
    distances.push_back((point.point - surface.extent.centre).norm());
  }
  return std::make_shared<const Station>(
      Station{scan, name, std::move(prepared), std::move(surface), std::move(features),
              std::move(tree), std::move(probes), quantile(distances, 0.98)});
}

}  // namespace

bool Station::can_meet(const Station& other) const {
  return voxel() == other.voxel() && surface.plane.has_value() == other.surface.plane.has_value() &&
         verify::can_be_verified({surface, other.surface});
}

Stations prepare_stations(std::span<const Scan> scans, std::optional<double> voxel,
                          const RunControl& control) {
  control.begin_stage("preparing");
  std::vector<std::size_t> order;
  for (std::size_t scan = 0; scan < scans.size(); ++scan) {
    if (scans[scan].sample) {
      order.push_back(scan);
    }
  }
  std::ranges::stable_sort(order, {}, [&](std::size_t scan) {
    const std::vector<Vector3>& points = scans[scan].sample->points;
    return std::pair(scans[scan].points, (points.front() - points.back()).squaredNorm());
  });
  const std::vector<double> voxels = shared_voxels(scans, order);

  const RunControl quiet = control.silent();
  std::vector<surface::PreparedScan> prepared(order.size());
  std::vector<std::optional<surface::ScanPlane>> planes(order.size());
  for_each_block(order.size(), 1, quiet, [&](std::size_t at, std::size_t /*end*/) {
    const Scan& scan = scans[order[at]];
    const std::shared_ptr<const Cloud> sorted = surface::sorted_sample(*scan.sample, quiet);
    prepared[at] = {sorted, sorted,
                    *surface::downsample(sorted->points, voxel.value_or(voxels[order[at]]),
                                         most_sampled, quiet)};
    if (voxel && prepared[at].downsampled.size() > most_sampled / 2) {
      throw UsageError("A voxel of " + rounded_text(*voxel) + " leaves more than " +
                       count_text(most_sampled / 2) + " points of " +
                       io::printable(scan.input.name) +
                       ". Choose a larger one, or leave it automatic.");
    }
    planes[at] = surface::plane_of_outline(prepared[at].downsampled);
  });
  Stations stations(order.size());
  for_each_block(order.size(), 1, control, [&](std::size_t at, std::size_t /*end*/) {
    stations[at] = station_of(order[at], scans[order[at]].input.name, std::move(prepared[at]),
                              planes[at], quiet);
  });
  return stations;
}

bool is_seen_from_one_side(const surface::Meeting& meeting, const Station& moved, const Pose& pose,
                           const Station& other) {
  if (!moved.surface.sight || !other.surface.sight) {
    return true;
  }
  const auto facing = [&](const Vector3& viewpoint) {
    return meeting.normal.dot((viewpoint - meeting.point).normalized());
  };
  const double one = facing(pose(moved.surface.sight->viewpoint()));
  const double another = facing(other.surface.sight->viewpoint());
  // At a glancing angle, noise in the normal decides the side.
  return one * another > 0.0 || std::min(std::abs(one), std::abs(another)) < 0.05;
}

}  // namespace certalign::surveying
