#include "engine/candidates/voting_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/candidates/voting_kernels.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

#include "engine/surface/offset_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace certalign::candidates::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using surface::HWY_NAMESPACE::dot;
using surface::HWY_NAMESPACE::Floats;
using surface::HWY_NAMESPACE::Lanes;

HWY_INLINE Lanes all(float value) { return hn::Set(Floats(), value); }

/// atan2 in eighths of a turn, from -4 to 4 and good to a quarter of a degree.
HWY_INLINE Lanes eighths_of(Lanes y, Lanes x) {
  const Lanes ratio = hn::Div(hn::Min(hn::Abs(x), hn::Abs(y)), hn::Max(hn::Abs(x), hn::Abs(y)));
  const Lanes small = hn::MulAdd(hn::Mul(all(0.3476F), ratio), hn::Sub(all(1.0F), ratio), ratio);
  const Lanes acute =
      hn::IfThenElse(hn::Gt(hn::Abs(y), hn::Abs(x)), hn::Sub(all(2.0F), small), small);
  return hn::CopySign(hn::IfThenElse(hn::Lt(x, all(0.0F)), hn::Sub(all(4.0F), acute), acute), y);
}

HWY_INLINE Lanes bin_in(Lanes from_minus_one_to_one, float bins) {
  const Lanes place = hn::MulAdd(all(0.5F * bins), from_minus_one_to_one, all(0.5F * bins));
  return hn::Floor(hn::Max(hn::Min(place, all(bins - 1.0F)), all(0.0F)));
}

/// The place of a direction on the faces of a cube, of which a line needs only three.
HWY_INLINE Lanes normal_bin(Lanes x, Lanes y, Lanes z, bool is_signed) {
  const auto is_y = hn::Gt(hn::Abs(y), hn::Abs(x));
  const auto is_z = hn::Gt(hn::Abs(z), hn::Max(hn::Abs(x), hn::Abs(y)));
  const auto by_axis = [&](Lanes if_x, Lanes if_y, Lanes if_z) HWY_ATTR {
    return hn::IfThenElse(is_z, if_z, hn::IfThenElse(is_y, if_y, if_x));
  };
  const Lanes per_depth = hn::Div(all(1.0F), by_axis(x, y, z));
  const Lanes face =
      hn::Add(by_axis(all(0.0F), all(1.0F), all(2.0F)),
              hn::IfThenElseZero(hn::Lt(per_depth, all(0.0F)), all(is_signed ? 3.0F : 0.0F)));
  const Lanes row =
      hn::MulAdd(face, all(normal_side), bin_in(hn::Mul(by_axis(y, z, x), per_depth), normal_side));
  return hn::MulAdd(row, all(normal_side),
                    bin_in(hn::Mul(by_axis(z, x, y), per_depth), normal_side));
}

std::size_t pair_features(const VoterView& first, const VoterColumns& others, std::size_t begin,
                          std::size_t end, PairFeature* features) {
  const Floats d;
  const hn::RebindToSigned<Floats> di;
  const hn::RebindToUnsigned<Floats> du;
  const auto along = [&first](std::size_t axis, Lanes x, Lanes y, Lanes z) HWY_ATTR {
    return dot(all(first.axes[axis][0]), all(first.axes[axis][1]), all(first.axes[axis][2]), x, y,
               z);
  };
  std::size_t count = 0;
  for (std::size_t at = begin; at < end; at += hn::Lanes(d)) {
    const auto column = [&](std::size_t which)
                            HWY_ATTR { return hn::LoadU(d, &others[which][at]); };
    const Lanes dx = hn::Sub(column(0), all(first.point[0]));
    const Lanes dy = hn::Sub(column(1), all(first.point[1]));
    const Lanes dz = hn::Sub(column(2), all(first.point[2]));
    const Lanes length = hn::Sqrt(dot(dx, dy, dz, dx, dy, dz));
    const Lanes x = along(0, dx, dy, dz);
    const Lanes y = along(1, dx, dy, dz);
    const Lanes level = hn::Sqrt(hn::MulAdd(x, x, hn::Mul(y, y)));
    // Straight above the first point there is no bearing.
    const auto has_feature =
        hn::And(hn::And(hn::Lt(length, all(first.reach)), hn::Ge(length, all(1.0F))),
                hn::And(hn::Ge(level, all(0.5F)), hn::FirstN(d, end - at)));
    const Lanes nx = along(0, column(3), column(4), column(5));
    const Lanes ny = along(1, column(3), column(4), column(5));
    const Lanes nz = along(2, column(3), column(4), column(5));
    const Lanes elevation =
        bin_in(hn::Mul(all(0.5F), eighths_of(along(2, dx, dy, dz), level)), elevation_bins);
    const Lanes facing =
        normal_bin(hn::MulAdd(x, nx, hn::Mul(y, ny)), hn::NegMulAdd(y, nx, hn::Mul(x, ny)),
                   hn::Mul(level, nz), first.is_signed);
    const Lanes key = hn::MulAdd(hn::MulAdd(hn::Floor(length), all(elevation_bins), elevation),
                                 all(normal_bins), facing);
    const Lanes turn = hn::MulAdd(eighths_of(y, x), all(turn_steps / 8.0F), all(turn_steps));
    const auto whole = [&](Lanes value) HWY_ATTR {
      return hn::BitCast(du, hn::ConvertTo(di, hn::IfThenElseZero(has_feature, value)));
    };
    static_assert(turn_steps == 1 << 8);
    const auto feature =
        hn::Or(hn::ShiftLeft<8>(whole(key)), hn::And(whole(turn), hn::Set(du, turn_steps - 1)));
    hn::StoreU(hn::Compress(feature, hn::RebindMask(du, has_feature)), du, features + count);
    count += hn::CountTrue(d, has_feature);
  }
  return count;
}

}  // namespace
}  // namespace certalign::candidates::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace certalign::candidates {

HWY_EXPORT(pair_features);

std::size_t write_pair_features(const VoterView& first, const VoterColumns& others,
                                std::size_t begin, std::size_t end, PairFeature* features) {
  return HWY_DYNAMIC_DISPATCH(pair_features)(first, others, begin, end, features);
}

}  // namespace certalign::candidates
#endif
