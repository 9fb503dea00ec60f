#pragma once

#include <cstdint>
#include <vector>

#include "engine/geometry/geometry.hpp"

namespace certalign {

/// A picture of points in which the nearest hides the others, for reports and animations. It needs
/// no display. Lengths are in pixels, from the top left, and colours are 0xAARRGGBB.
class DepthRaster {
 public:
  DepthRaster(int width, int height, std::uint32_t background);

  /// The centre's z is its nearness to the viewer. Of two that are as near, the later one shows.
  void add_disc(const Vector3& centre, double radius, std::uint32_t colour);
  /// Darkens what lies within `reach` behind an edge, which sets shapes off from each other.
  void add_contours(int reach);

  /// Row by row.
  std::vector<std::uint32_t> pixels() && { return std::move(pixels_); }

 private:
  int width_;
  int height_;
  std::vector<std::uint32_t> pixels_;
  std::vector<float> nearness_;
};

/// With each channel but alpha multiplied by `light`, from 0 to 1.
std::uint32_t dimmed_colour(std::uint32_t colour, double light);

}  // namespace certalign
