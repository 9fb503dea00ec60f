#include "engine/geometry/depth_raster.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace certalign {
namespace {

constexpr float nothing_drawn = -std::numeric_limits<float>::infinity();

/// For each row of a disc from its middle outward, how many pixels it reaches to either side.
const std::vector<int>& rows_of_disc(double radius) {
  constexpr int sizes_per_pixel = 4;
  static const auto discs = [] {
    std::array<std::vector<int>, 14UL * sizes_per_pixel> made;
    for (std::size_t size = 0; size < made.size(); ++size) {
      const double reach = (static_cast<double>(size) + 0.5) / sizes_per_pixel;
      for (int row = 0; row <= static_cast<int>(reach); ++row) {
        made.at(size).push_back(static_cast<int>(std::sqrt(reach * reach - row * row)));
      }
    }
    return made;
  }();
  return discs.at(std::min(static_cast<std::size_t>(sizes_per_pixel * radius), discs.size() - 1));
}

}  // namespace

DepthRaster::DepthRaster(int width, int height, std::uint32_t background)
    : width_(width),
      height_(height),
      pixels_(static_cast<std::size_t>(width) * height, background),
      nearness_(pixels_.size(), nothing_drawn) {}

void DepthRaster::add_disc(const Vector3& centre, double radius, std::uint32_t colour) {
  const bool is_near = std::abs(centre.x()) < 2.0 * width_ && std::abs(centre.y()) < 2.0 * height_;
  if (!is_near) {
    return;
  }
  const auto near = static_cast<float>(centre.z());
  const std::vector<int>& rows = rows_of_disc(radius);
  const int reach = static_cast<int>(rows.size()) - 1;
  const int x = static_cast<int>(std::floor(centre.x() + 0.5));
  const int y = static_cast<int>(std::floor(centre.y() + 0.5));
  for (int row = std::max(y - reach, 0); row <= std::min(y + reach, height_ - 1); ++row) {
    const int half = rows[std::abs(row - y)];
    const int last = row * width_ + std::min(x + half, width_ - 1);
    for (int at = row * width_ + std::max(x - half, 0); at <= last; ++at) {
      if (near >= nearness_[at]) {
        nearness_[at] = near;
        pixels_[at] = colour;
      }
    }
  }
}

void DepthRaster::add_contours(int reach) {
  const float step = 14.0F * static_cast<float>(reach);
  const int row = reach * width_;
  for (int at = row; at < width_ * height_ - row; ++at) {
    if (nearness_[at] != nothing_drawn &&
        std::max({nearness_[at - reach], nearness_[at + reach], nearness_[at - row],
                  nearness_[at + row]}) > nearness_[at] + step) {
      pixels_[at] = dimmed_colour(pixels_[at], 0.74);
    }
  }
}

std::uint32_t dimmed_colour(std::uint32_t colour, double light) {
  const auto channel = [&](int shift) {
    return static_cast<std::uint32_t>(light * ((colour >> shift) & 0xff)) << shift;
  };
  return (colour & 0xff000000) | channel(16) | channel(8) | channel(0);
}

}  // namespace certalign
