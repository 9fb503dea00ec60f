#include "engine/search/anchor/anchor_kernels.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/search/anchor/anchor_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

#include "engine/search/anchor/octant_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace certalign::search::HWY_NAMESPACE {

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
      const auto score = highest_scores(difference.term, turns);
      bound = bound + hn::Max(zero, score);
      store_octant_bits(score > hn::Set(tag, difference.floor), first, kept[place]);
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
