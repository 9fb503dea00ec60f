#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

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
  std::optional<std::size_t> selected;  ///< A combination to ring.
};

/// The window shows the same SVG that the command line writes.
struct ChartPicture {
  struct Mark {
    double x = 0.0;
    double y = 0.0;
    std::size_t combination = 0;
  };

  std::string svg;
  std::vector<Mark> marks;
};

ChartPicture draw_chart(const Chart& chart, const ChartStyle& style = {});

}  // namespace certalign::experiment
