#pragma once

#include <QColor>
#include <QSizeF>
#include <array>
#include <cstdint>
#include <vector>

#include "widgets/scene/clouds/cloud_styles.hpp"
#include "widgets/scene/painting/pair_styles.hpp"
#include "widgets/scene/projection.hpp"

namespace certalign::widgets {

/// A corner of a triangle that covers a line with round ends. The shader smooths its edge, which
/// OpenGL's own wide lines do not do on every driver.
struct StrokeVertex {
  std::array<float, 3> position;  ///< Normalised device coordinates.
  std::array<float, 4> shape;     ///< Along, across, half the length and the radius, in pixels.
  std::array<std::uint8_t, 4> colour;
};

/// Collects lines, dots and flat patches, which are drawn in the order of adding.
class Strokes {
 public:
  Strokes(const Projection& view, double pixel_scale) : view_(view), pixel_scale_(pixel_scale) {}

  /// Whether what follows can be hidden by a cloud.
  void set_behind_clouds(bool behind) { behind_clouds_ = behind; }

  void line(const Vector3& from, const Vector3& to, const QColor& colour, double width);
  void dot(const Vector3& centre, const QColor& colour, double diameter) {
    line(centre, centre, colour, diameter);
  }
  void patch(const std::array<Vector3, 4>& corners, const QColor& colour);

  std::vector<StrokeVertex> take() { return std::move(vertices_); }

 private:
  StrokeVertex vertex(QPointF pixel, double depth, const QColor& colour) const;
  void add_quad(const std::array<StrokeVertex, 4>& corners);

  Projection view_;
  double pixel_scale_;
  bool behind_clouds_ = false;
  std::vector<StrokeVertex> vertices_;
};

/// A pair's line, in the scene's coordinates.
struct DrawnPair {
  PairStyle style;
  Vector3 from;
  Vector3 to;  ///< On a line or plane, the place nearest to the source point under the pose.
};

/// One frame of the 3D view, worked out as plain values. No OpenGL is needed to make or test it.
struct Drawing {
  std::vector<CloudStyle> clouds;
  std::vector<DrawnPair> pairs;
  std::vector<StrokeVertex> strokes;
  Legend legend;
  Float3 top_colour{};
  Float3 bottom_colour{};
  bool eye_dome_lighting = false;
};

Drawing draw_scene(const Scene& scene, const Projection& view);

}  // namespace certalign::widgets
