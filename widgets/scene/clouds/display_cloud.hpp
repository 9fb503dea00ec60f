#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "widgets/scene/outline.hpp"

namespace certalign::widgets {

/// One point as the shader reads it.
struct Splat {
  std::array<float, 3> position;  ///< About the outline's centre.
  float spacing;
  std::array<std::int8_t, 4> normal;
  Colour colour;
  std::uint8_t intensity;  ///< Within `DisplayCloud::intensity_range`.
};

using SplatBatch = std::vector<Splat>;

inline constexpr std::size_t splats_in_a_batch = 65'536;
/// Twice the pixels of a large view. More would cost memory and show nothing new.
inline constexpr std::size_t most_splats = 64 * splats_in_a_batch;

/// A cloud made ready to draw. Any first part of its splats is an even sample of the whole.
struct DisplayCloud {
  std::shared_ptr<const Cloud> cloud;
  EvenOrder order;  ///< From a splat's place to its point.
  Outline outline;
  Viewpoint viewpoint;
  std::array<double, 2> intensity_range{};
  double spacing = 0.0;  ///< The widest of any splat.
  std::vector<std::shared_ptr<const SplatBatch>> batches;
  std::size_t ready = 0;    ///< The splats in `batches`.
  std::size_t planned = 0;  ///< What `ready` will reach.

  bool complete() const { return ready == planned; }
};

/// Makes a DisplayCloud on a thread of its own, and hands it over as it grows.
class CloudPreparer {
 public:
  /// `grown` is called on that thread.
  CloudPreparer(const std::shared_ptr<const Cloud>& cloud, std::function<void()> grown);

  DisplayCloud newest() const;
  void wait();

 private:
  void prepare(DisplayCloud& display, const std::stop_token& stop);
  void publish(const DisplayCloud& display);

  std::function<void()> grown_;
  mutable std::mutex mutex_;
  DisplayCloud newest_;
  std::jthread worker_;
};

/// A mesh made ready to draw as a surface.
struct DisplayMesh {
  std::shared_ptr<const Cloud> mesh;
  Vector3 centre = Vector3::Zero();
  /// Three for each face, about the centre, with the face's normal.
  std::shared_ptr<const SplatBatch> corners;
};

/// Empty for a cloud, and for a mesh so fine that its points look like a surface already.
DisplayMesh display_mesh_of(const std::shared_ptr<const Cloud>& mesh);

}  // namespace certalign::widgets
