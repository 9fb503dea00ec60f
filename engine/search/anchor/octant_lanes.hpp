// Included once for each Highway target, after highway.h, so it has Highway's toggle for a guard.
#if defined(CERTALIGN_OCTANT_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef CERTALIGN_OCTANT_LANES
#undef CERTALIGN_OCTANT_LANES
#else
#define CERTALIGN_OCTANT_LANES
#endif

#include <hwy/highway.h>

#include "engine/search/anchor/anchor_kernels.hpp"

HWY_BEFORE_NAMESPACE();
namespace certalign::search::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using OctantTag = hn::CappedTag<float, 8>;
using OctantLanes = hn::Vec<OctantTag>;

/// The rotations at the centres of the parts from `first` on, one in each lane.
struct OctantTurns {
  std::array<OctantLanes, 9> rows;
  OctantLanes chord;
};

HWY_INLINE OctantTurns octant_turns(const TurnCube& cube, std::size_t first) {
  static constexpr std::array<std::array<float, 8>, 3> signs{
      {{-1, 1, -1, 1, -1, 1, -1, 1}, {-1, -1, 1, 1, -1, -1, 1, 1}, {-1, -1, -1, -1, 1, 1, 1, 1}}};
  const OctantTag tag;
  const auto one = hn::Set(tag, 1.0F);
  const auto half = hn::Set(tag, cube.half / 2.0F);
  std::array<OctantLanes, 4> quaternion{one, one, one, one};
  for (int axis = 0; axis < 3; ++axis) {
    quaternion[(cube.face + 1 + axis) % 4] =
        hn::MulAdd(half, hn::LoadU(tag, &signs[axis][first]), hn::Set(tag, cube.centre[axis]));
  }
  const auto w = quaternion[0];
  const auto x = quaternion[1];
  const auto y = quaternion[2];
  const auto z = quaternion[3];
  const auto twice = (one + one) / (w * w + x * x + y * y + z * z);
  return {{one - twice * (y * y + z * z), twice * (x * y - w * z), twice * (x * z + w * y),
           twice * (x * y + w * z), one - twice * (x * x + z * z), twice * (y * z - w * x),
           twice * (x * z - w * y), twice * (y * z + w * x), one - twice * (x * x + y * y)},
          hn::MulAdd(half, hn::Sqrt(hn::Set(tag, 6.0F) * twice), hn::Set(tag, 4e-6F))};
}

/// No rotation of a lane's part gives the term a higher score.
HWY_INLINE OctantLanes highest_scores(const DifferenceTerm& term, const OctantTurns& turns) {
  const OctantTag tag;
  const auto residual = [&](std::size_t row) HWY_ATTR {
    return hn::MulAdd(turns.rows[3 * row], hn::Set(tag, term.source[0]),
                      hn::MulAdd(turns.rows[3 * row + 1], hn::Set(tag, term.source[1]),
                                 hn::MulSub(turns.rows[3 * row + 2], hn::Set(tag, term.source[2]),
                                            hn::Set(tag, term.target[row]))));
  };
  const auto x = residual(0);
  const auto y = residual(1);
  const auto z = residual(2);
  const auto squared = hn::MulAdd(x, x, hn::MulAdd(y, y, z * z));
  const auto gap = hn::Max(hn::Zero(tag), hn::Sqrt(squared) - turns.chord);
  return hn::NegMulAdd(hn::Set(tag, term.stiffness) * gap, gap, hn::Set(tag, term.top));
}

/// Writes the bits of the parts from `first` on, and keeps those of the earlier parts.
HWY_INLINE void store_octant_bits(hn::Mask<OctantTag> mask, std::size_t first, std::uint8_t& byte) {
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(OctantTag(), mask, bits.data());
  const bool is_first = hn::Lanes(OctantTag()) == 8 || first == 0;
  byte = static_cast<std::uint8_t>(is_first ? bits[0] : byte | (bits[0] << first));
}

}  // namespace certalign::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
