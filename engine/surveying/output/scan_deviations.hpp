#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/surveying/survey.hpp"

namespace certalign::surveying {

/// As 0xRRGGBB, alike in the window and the report. They are soft, so that the links stand out.
constexpr std::uint32_t colour_of_scan(std::size_t scan) {
  constexpr std::array<std::uint32_t, 10> colours{0x6f9fe0, 0xe8b04f, 0xa98bd8, 0x5fc2c2, 0xe590b5,
                                                  0xb5bd5c, 0x8d99ad, 0xc99672, 0x7f7fe0, 0x9fd0ea};
  return colours.at(scan % colours.size());
}

/// A sample of one scan in its group's frame, against the scans that it is linked to.
struct ScanDeviations {
  std::vector<Vector3> points;
  /// From the first of them, by overlap, that has a smooth surface within a voxel. Else NaN.
  std::vector<float> distances;
};

/// One for each scan, with no points for those of other groups. Stop throws Cancelled.
std::vector<ScanDeviations> deviations_between(const Survey& survey, std::span<const Scan> scans,
                                               std::size_t group, const RunControl& control);

}  // namespace certalign::surveying
