#include "engine/search/anchor/anchor_kernels.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/search/anchor/anchor_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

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

OctantScores bound_octants(const Difference* HWY_RESTRICT differences,
                           std::span<const std::uint32_t> chosen, const TurnCube& cube,
                           std::uint8_t* HWY_RESTRICT kept) {
  const OctantTag tag;
  const auto zero = hn::Zero(tag);
  const float rounding =
      1.0F + std::numeric_limits<float>::epsilon() * static_cast<float>(chosen.size() + 2);
  OctantScores scores{};
  for (std::size_t first = 0; first < 8; first += hn::Lanes(tag)) {
    const OctantTurns turns = octant_turns(cube, first);
    auto bound = zero;
    for (std::size_t place = 0; place < chosen.size(); ++place) {
      const Difference& difference = differences[chosen[place]];
      const auto residual = [&](std::size_t row) HWY_ATTR {
        return hn::MulAdd(
            turns.rows[3 * row], hn::Set(tag, difference.source[0]),
            hn::MulAdd(turns.rows[3 * row + 1], hn::Set(tag, difference.source[1]),
                       hn::MulSub(turns.rows[3 * row + 2], hn::Set(tag, difference.source[2]),
                                  hn::Set(tag, difference.target[row]))));
      };
      const auto x = residual(0);
      const auto y = residual(1);
      const auto z = residual(2);
      const auto squared = hn::MulAdd(x, x, hn::MulAdd(y, y, z * z));
      const auto gap = hn::Max(zero, hn::Sqrt(squared) - turns.chord);
      const auto top = hn::Set(tag, difference.top);
      const auto stiffness = hn::Set(tag, difference.stiffness);
      const auto score = hn::NegMulAdd(stiffness * gap, gap, top);
      bound = bound + hn::Max(zero, score);
      std::array<std::uint8_t, 8> bits{};
      hn::StoreMaskBits(tag, score > hn::Set(tag, difference.floor), bits.data());
      const bool is_first = hn::Lanes(tag) == 8 || first == 0;
      kept[place] =
          static_cast<std::uint8_t>(is_first ? bits[0] : kept[place] | (bits[0] << first));
    }
    hn::StoreU(bound * hn::Set(tag, rounding), tag, &scores.bound[first]);
    hn::StoreU(turns.chord, tag, &scores.chord[first]);
  }
  return scores;
}

std::size_t compress_octant(std::span<const std::uint32_t> chosen, const std::uint8_t* kept,
                            int octant, std::uint32_t* into) {
  const hn::CappedTag<std::uint32_t, difference_slack> tag;
  const hn::Rebind<std::uint8_t, decltype(tag)> bytes;
  const auto bit = hn::Set(tag, 1U << octant);
  std::size_t count = 0;
  for (std::size_t first = 0; first < chosen.size(); first += hn::Lanes(tag)) {
    const auto keeps = hn::And(hn::TestBit(hn::PromoteTo(tag, hn::LoadU(bytes, kept + first)), bit),
                               hn::FirstN(tag, chosen.size() - first));
    count += hn::CompressStore(hn::LoadU(tag, chosen.data() + first), keeps, tag, into + count);
  }
  return count;
}

}  // namespace certalign::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace certalign::search {

HWY_EXPORT(bound_octants);
HWY_EXPORT(compress_octant);

OctantScores score_octants(const Difference* differences, std::span<const std::uint32_t> chosen,
                           const TurnCube& cube, std::uint8_t* kept) {
  return HWY_DYNAMIC_DISPATCH(bound_octants)(differences, chosen, cube, kept);
}

std::size_t choose_for_octant(std::span<const std::uint32_t> chosen, const std::uint8_t* kept,
                              int octant, std::uint32_t* into) {
  return HWY_DYNAMIC_DISPATCH(compress_octant)(chosen, kept, octant, into);
}

}  // namespace certalign::search
#endif
