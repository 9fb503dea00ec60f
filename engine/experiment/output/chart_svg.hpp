#pragma once

#include <cstdint>
#include <string>

#include "engine/experiment/output/chart.hpp"

namespace certalign::experiment {

/// Lengths are in pixels, and colours are 0xRRGGBB.
struct ChartStyle {
  double width = 720.0;
  double height = 420.0;
  std::uint32_t surface = 0xffffff;
  std::uint32_t text = 0x1c2128;
  std::uint32_t muted = 0x5f6875;
  std::uint32_t grid = 0xd5d9df;
};

/// As SVG.
std::string draw_chart(const Chart& chart, const ChartStyle& style = {});

}  // namespace certalign::experiment
