#pragma once

#include <array>
#include <memory>
#include <vector>

#include "widgets/scene/painting/legend.hpp"
#include "widgets/scene/projection.hpp"
#include "widgets/scene/scene.hpp"

namespace certalign::widgets {

using Float3 = std::array<float, 3>;

Float3 floats_of(const QColor& colour);

/// Where a point's colour comes from.
enum class ColourMode : std::uint8_t {
  role,
  own_colours,
  intensity,
  height,
  ramp,
  classes,
  deviation,
  distance
};

/// All that the cloud shader needs. While two frames' are equal, the clouds are not drawn again.
/// Lengths are about the outline's centre, and eye coordinates are in pivot distances.
struct CloudStyle {
  std::vector<std::shared_ptr<const SplatBatch>> batches;
  std::size_t count = 0;
  std::size_t cloud_size = 0;
  bool is_mesh = false;           ///< Its one batch has the corners of faces.
  std::array<float, 9> to_eye{};  ///< Column by column.
  Float3 eye_shift{};
  float splat_scale = 0.0F;  ///< From a spacing to a diameter in eye coordinates.
  float least_pixels = 0.0F;
  float most_pixels = 0.0F;
  std::array<float, 2> depths{};  ///< One in perspective, and the projection's stretch.

  ColourMode colour_mode = ColourMode::role;
  Float3 colour{};
  std::array<Float3, 9> ramp{};
  std::array<float, 4> ramp_plane{};  ///< Takes a position to its place on the ramp.
  PointValues values;
  Float3 value_scale{};  ///< One over a deviation's range, and its tolerance's two limits.
  std::array<Float3, most_classes> class_colours{};

  std::array<float, 4> slab_plane{};  ///< Takes a position within the slab to between -1 and 1.
  Float3 ghost_colour{};              ///< For the rest.
  std::array<float, 9> clip_axes{};   ///< With the shift, likewise for the clipping box.
  Float3 clip_shift{};
  std::array<float, 4> ceiling_plane{};  ///< Positive where a ceiling is cut away.
  Float3 crop_low{};
  Float3 crop_high{};
  Float3 faded_colour{};

  bool operator==(const CloudStyle&) const = default;
};

/// Where a cloud is drawn, and the point of its own that the shader's positions are about.
struct PlacedCloud {
  Pose placement;
  Vector3 centre;

  /// For the shader: takes a position to `slope · (where it is drawn − through)`.
  std::array<float, 4> plane(const Vector3& slope, const Vector3& through) const;
};

/// One for each cloud that is shown. It adds their rows and colour bar to the legend.
std::vector<CloudStyle> style_clouds(const Scene& scene, const Projection& view, Legend& legend);

}  // namespace certalign::widgets
