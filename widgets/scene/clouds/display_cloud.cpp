#include "widgets/scene/clouds/display_cloud.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <new>

#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "widgets/headroom.hpp"
#include "widgets/scene/clouds/surface_estimate.hpp"

namespace certalign::widgets {
namespace {

/// Without the few extreme returns, which would leave the rest in one colour.
std::array<double, 2> usual_intensities(const DisplayCloud& display) {
  const std::vector<float>& intensities = display.cloud->intensities;
  std::vector<double> sample;
  for (std::size_t i = 0; i < std::min<std::size_t>(intensities.size(), 4000); ++i) {
    if (const float intensity = intensities[display.order[i]]; std::isfinite(intensity)) {
      sample.push_back(intensity);
    }
  }
  const double low = quantile(sample, 0.02);
  const double high = quantile(sample, 0.98);
  return {low, high > low ? high : low + 1.0};
}

/// The points are far apart in memory. Short loops let the processor wait for many at once.
SplatBatch next_batch(const DisplayCloud& display, SurfaceEstimate& surface) {
  const Cloud& cloud = *display.cloud;
  SplatBatch batch(std::min(display.planned - display.ready, splats_in_a_batch));
  std::vector<std::uint32_t> indices(batch.size());
  for (std::size_t i = 0; i < batch.size(); ++i) {
    indices[i] = static_cast<std::uint32_t>(display.order[display.ready + i]);
  }
  const std::vector<Vector3> points = entries_at(cloud.points, indices);
  const std::vector<Colour> colours = entries_at(cloud.colours, indices);
  const std::vector<float> intensities = entries_at(cloud.intensities, indices);
  const auto [low, high] = display.intensity_range;
  const double closeness = display.spacing / std::max(surface.widest_spacing(), 1e-100);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const Vector3 position = points[i] - display.outline.centre;
    const SurfacePatch& patch = display.ready == 0 ? surface.patches()[i] : surface.near(position);
    Splat& splat = batch[i];
    splat.spacing = static_cast<float>(closeness * patch.spacing);
    for (int axis = 0; axis < 3; ++axis) {
      splat.position[axis] = static_cast<float>(position[axis]);
      splat.normal[axis] = static_cast<std::int8_t>(127.0 * patch.normal[axis]);
    }
    splat.colour = colours.empty() ? Colour{} : colours[i];
    const double share = intensities.empty() ? 0.0 : (intensities[i] - low) / (high - low);
    splat.intensity = static_cast<std::uint8_t>(share > 0.0 ? 255.0 * std::min(share, 1.0) : 0.0);
  }
  return batch;
}

}  // namespace

CloudPreparer::CloudPreparer(const std::shared_ptr<const Cloud>& cloud, std::function<void()> grown)
    : grown_(std::move(grown)),
      newest_{.cloud = cloud,
              .order = EvenOrder(cloud->size()),
              .planned = std::min(cloud->size(), most_splats)},
      worker_([this, display = newest_](const std::stop_token& stop) mutable {
        try {
          prepare(display, stop);
        } catch (const std::bad_alloc&) {
          // What is ready is an even sample, and the legend says how many points it has.
          display.planned = display.ready;
          publish(display);
        }
      }) {}

void CloudPreparer::prepare(DisplayCloud& display, const std::stop_token& stop) {
  if (display.planned == 0) {
    return;
  }
  display.outline = outline_of(display.cloud->points, 4.5);
  display.intensity_range = usual_intensities(display);
  std::vector<Vector3> sample(std::min(display.planned, splats_in_a_batch));
  for (std::size_t i = 0; i < sample.size(); ++i) {
    sample[i] = display.cloud->points[display.order[i]] - display.outline.centre;
  }
  SurfaceEstimate surface(std::move(sample), stop);
  std::vector<Vector3> normals(std::min<std::size_t>(surface.patches().size(), 4000));
  for (std::size_t i = 0; i < normals.size(); ++i) {
    normals[i] = surface.patches()[i].normal;
  }
  display.viewpoint = guess_viewpoint(display.outline, normals);
  display.spacing =
      surface.widest_spacing() * std::sqrt(static_cast<double>(surface.patches().size()) /
                                           static_cast<double>(display.planned));

  while (!display.complete() && !stop.stop_requested()) {
    // OpenGL is yet to copy what is ready, of this cloud and of the other.
    if (display.ready > 0 && !has_headroom(2 * display.ready * sizeof(Splat))) {
      throw std::bad_alloc();
    }
    display.batches.push_back(std::make_shared<const SplatBatch>(next_batch(display, surface)));
    display.ready += display.batches.back()->size();
    // Each handover restarts the drawing, so they come ever more seldom.
    if (display.complete() || std::has_single_bit(display.batches.size())) {
      publish(display);
    }
  }
}

void CloudPreparer::publish(const DisplayCloud& display) {
  {
    const std::scoped_lock lock(mutex_);
    newest_ = display;
  }
  grown_();
}

DisplayCloud CloudPreparer::newest() const {
  const std::scoped_lock lock(mutex_);
  return newest_;
}

void CloudPreparer::wait() {
  if (worker_.joinable()) {
    worker_.join();
  }
}

DisplayMesh display_mesh_of(const std::shared_ptr<const Cloud>& mesh) {
  constexpr std::size_t most_faces = 200'000;
  if (!mesh || mesh->triangles.empty() || mesh->triangles.size() > most_faces) {
    return {};
  }
  const Vector3& centre = mesh->points[mesh->triangles.front().front()];
  SplatBatch corners;
  for (const Triangle& face : mesh->triangles) {
    const Vector3& first = mesh->points[face[0]];
    const Vector3 normal =
        (mesh->points[face[1]] - first).cross(mesh->points[face[2]] - first).normalized();
    for (const std::uint32_t corner : face) {
      Splat& splat = corners.emplace_back();
      for (int axis = 0; axis < 3; ++axis) {
        splat.position[axis] = static_cast<float>(mesh->points[corner][axis] - centre[axis]);
        splat.normal[axis] = static_cast<std::int8_t>(std::lround(127.0 * normal[axis]));
      }
    }
  }
  return {mesh, centre, std::make_shared<const SplatBatch>(std::move(corners))};
}

}  // namespace certalign::widgets
