#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace certalign::search {

/// The differences between two pairs' sources and between their targets. At a rotation R they
/// score at most top - stiffness |R source - target|^2.
struct DifferenceTerm {
  std::array<float, 3> source{};  ///< Unit length or zero, as is the target.
  std::array<float, 3> target{};
  float top = 0.0F;
  float stiffness = 0.0F;
};

/// A pair as seen from an anchor.
struct Difference {
  DifferenceTerm term;
  float floor = 0.0F;  ///< It is kept in a cell while that score can be above this.
  std::uint32_t pair = 0;
  double from = 0.0;  ///< The two lengths.
  double to = 0.0;
  double weight = 1.0;  ///< One over the squared noise bound.
};

/// A cube of quaternions whose entry `face` is 1. The four faces hold every rotation.
struct TurnCube {
  int face = 0;
  std::array<float, 3> centre{};
  float half = 1.0F;

  TurnCube part(int octant) const {
    TurnCube made{face, centre, half / 2.0F};
    for (int axis = 0; axis < 3; ++axis) {
      made.centre[axis] += ((octant >> axis) & 1) != 0 ? made.half : -made.half;
    }
    return made;
  }
};

/// Single precision resolves no smaller cubes.
inline constexpr std::size_t deepest_turn_level = 20;

struct OctantScores {
  std::array<float, 8> bound;  ///< No rotation of the part scores more.
  std::array<float, 8> chord;  ///< None moves a unit vector farther from where the centre puts it.
};

/// The kernels read and write whole vectors, so their lists need this much room past the end.
inline constexpr std::size_t difference_slack = 8;

/// Bounds the cube's eight parts at once. Each chosen difference gets a byte, with a bit for each
/// part that keeps it.
OctantScores score_octants(const Difference* differences, std::span<const std::uint32_t> chosen,
                           const TurnCube& cube, std::uint8_t* kept);

/// Copies those that one part keeps, and returns how many.
std::size_t choose_for_octant(std::span<const std::uint32_t> chosen, const std::uint8_t* kept,
                              int octant, std::uint32_t* into);

}  // namespace certalign::search
