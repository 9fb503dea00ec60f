#include "engine/search/bounds/cell_kernels.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/search/bounds/cell_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

#include "engine/search/bounds/lane_vectors.hpp"

HWY_BEFORE_NAMESPACE();
namespace certalign::search::HWY_NAMESPACE {

/// With `general`, the cell may have a scale, and the pairs may be shaped.
template <typename Real, bool general>
struct PairLanes : LaneVectors<Real> {
  using Base = LaneVectors<Real>;
  using Base::all, Base::cross, Base::dot, Base::load, Base::minus, Base::plus_scaled, Base::scaled,
      Base::sum, Base::times;
  using typename Base::Lanes, typename Base::Tag, typename Base::Vector;

  /// The pairs at the cell's centre. `unit`, the residual, the lever and the slide are all
  /// multiplied by the pair's gain.
  struct Placed {
    Vector turned;
    Vector unit;  ///< Along the residual.
    Lanes residual;
  };

  struct Centre {
    std::array<Vector, 3> rotation;
    Vector translation;
    Vector half;
    Lanes shift;
    Lanes pad;
    Lanes scale;
  };

  static HWY_INLINE Centre centre_of(const CellShape& cell) {
    return {all(cell.rotation), all(cell.translation), all(cell.half),
            all(cell.shift),    all(cell.pad),         all(cell.scale)};
  }

  static HWY_INLINE Lanes gain_of(const PairColumns<Real>& pairs, std::size_t pair) {
    return general && pairs.shaped ? hn::LoadU(Tag(), pairs.data + 11 * pairs.stride + pair)
                                   : all(1.0);
  }

  static HWY_INLINE Lanes lever_of(const PairColumns<Real>& pairs, std::size_t pair,
                                   const Centre& centre) {
    const Lanes length = hn::LoadU(Tag(), pairs.data + 6 * pairs.stride + pair);
    return general ? length * centre.scale * gain_of(pairs, pair) : length;
  }

  /// How far the translations can change the residual, with the pad.
  static HWY_INLINE Lanes slide_of(const Vector& unit, Lanes gain, const Centre& centre) {
    const Lanes along = dot({hn::Abs(unit.x), hn::Abs(unit.y), hn::Abs(unit.z)}, centre.half);
    return hn::Min(along, gain * centre.shift) + gain * centre.pad;
  }

  /// The part of an offset that the pair's point, line or plane sees.
  static HWY_INLINE Vector projected(const Real* first, std::size_t stride, const Vector& offset) {
    const Vector direction = load(first + 7 * stride, stride);
    const Lanes sign = hn::LoadU(Tag(), first + 10 * stride);
    return plus_scaled(scaled(all(1.0) - hn::Max(sign, all(0.0)), offset),
                       sign * dot(direction, offset), direction);
  }

  static HWY_INLINE Placed place(const PairColumns<Real>& pairs, std::size_t pair,
                                 const Centre& centre) {
    const Real* first = pairs.data + pair;
    const std::size_t stride = pairs.stride;
    const Vector turned = times(centre.rotation, load(first, stride));
    Vector offset = minus(turned, minus(load(first + 3 * stride, stride), centre.translation));
    const Lanes gain = gain_of(pairs, pair);
    if (general && pairs.shaped) {
      // The second time removes the rounding along a line, which would tilt a short residual.
      offset = scaled(gain, projected(first, stride, projected(first, stride, offset)));
    }
    const Lanes residual = hn::Sqrt(dot(offset, offset));
    return {turned, scaled(gain / hn::Max(residual, all(1e-18)), offset), residual};
  }

  static HWY_INLINE CellSums intervals(const PairColumns<Real> pairs, const CellShape& cell,
                                       Real* HWY_RESTRICT states) {
    const Tag tag;
    const Centre centre = centre_of(cell);
    const double half_chord = std::sin(cell.angle / 2.0);
    const Lanes sine = all(std::sin(std::min(cell.angle, std::numbers::pi / 2.0)));
    const Lanes sag = all(half_chord * half_chord);
    const Lanes chord = all(2.0 * half_chord);
    const Lanes zero = hn::Zero(tag);
    const Lanes one = all(1.0);
    const Lanes growth = all(cell.growth);
    const Lanes shrinking = all(1.0 / cell.growth);
    Lanes interval = zero;
    Lanes at_centre = zero;
    CellSums sums;
    for (std::size_t first = 0; first < pairs.count; first += hn::Lanes(tag)) {
      const Placed pair = place(pairs, first, centre);
      const Vector jacobian = cross(pair.turned, pair.unit);
      const Lanes outward = dot(pair.unit, pair.turned);
      const Lanes lever = lever_of(pairs, first, centre);
      Lanes swing = hn::Min(chord * lever, hn::MulAdd(sine, hn::Sqrt(dot(jacobian, jacobian)),
                                                      sag * (lever + outward)));
      const Lanes inward = hn::Min(swing - outward, lever);
      swing = hn::Max(growth * inward, shrinking * inward) + outward;
      const Lanes low =
          hn::Max(zero, pair.residual - swing - slide_of(pair.unit, gain_of(pairs, first), centre));
      const auto kept = hn::And(low < one, hn::FirstN(tag, pairs.count - first));
      interval = interval + hn::IfThenElseZero(kept, hn::NegMulAdd(low, low, one));
      at_centre =
          at_centre +
          hn::IfThenElseZero(kept, hn::Max(zero, hn::NegMulAdd(pair.residual, pair.residual, one)));
      sums.candidates += hn::CountTrue(tag, kept);
      hn::StoreU(hn::IfThenElseZero(kept, one), tag, states + first);
    }
    sums.interval = sum(interval);
    sums.centre = sum(at_centre);
    return sums;
  }

  // One loop through all of a pair's arithmetic would wait on its own square roots and divisions,
  // and run out of registers. So the relaxation takes a batch of pairs through several short ones.

  static constexpr std::size_t batch_size = 256;
  enum Column : std::uint8_t {
    turned_at = 0,
    unit_at = 3,
    jacobian_at = 6,
    residual_at = 9,
    reach_at,
    slope_at,
    weight_at,
    column_count
  };

  struct Batch {
    PairColumns<Real> pairs;
    HWY_ALIGN Real values[column_count * batch_size];

    HWY_INLINE Lanes get(Column column, std::size_t pair) const {
      return hn::Load(Tag(), values + column * batch_size + pair);
    }
    HWY_INLINE Vector vector(Column column, std::size_t pair) const {
      return load(values + column * batch_size + pair, batch_size);
    }
    HWY_INLINE void put(std::size_t column, std::size_t pair, Lanes lanes) {
      hn::Store(lanes, Tag(), values + column * batch_size + pair);
    }
    HWY_INLINE void put(Column column, std::size_t pair, const Vector& vector) {
      put(column, pair, vector.x);
      put(column + 1, pair, vector.y);
      put(column + 2, pair, vector.z);
    }
  };

  static HWY_INLINE void place_batch(Batch& batch, const CellShape& cell) {
    const PairColumns<Real> pairs = batch.pairs;
    const Centre centre = centre_of(cell);
    for (std::size_t first = 0; first < pairs.count; first += hn::Lanes(Tag())) {
      const Placed pair = place(pairs, first, centre);
      batch.put(turned_at, first, pair.turned);
      batch.put(unit_at, first, pair.unit);
      batch.put(residual_at, first, pair.residual);
    }
  }

  static HWY_INLINE void find_reaches(Batch& batch, const CellShape& cell) {
    const PairColumns<Real> pairs = batch.pairs;
    const Centre centre = centre_of(cell);
    const std::array<Vector, 3> spins = all(cell.spins);
    const Lanes arc = all(cell.arc());
    const Lanes bend = all(cell.bend());
    const Lanes grow = all(cell.grow);
    for (std::size_t first = 0; first < pairs.count; first += hn::Lanes(Tag())) {
      const Vector turned = batch.vector(turned_at, first);
      const Vector unit = batch.vector(unit_at, first);
      const Vector jacobian = cross(turned, unit);
      const Lanes lever = lever_of(pairs, first, centre);
      Lanes swing = hn::Abs(dot(spins[0], jacobian)) + hn::Abs(dot(spins[1], jacobian)) +
                    hn::MulAdd(bend, lever, hn::Abs(dot(spins[2], jacobian)));
      if constexpr (general) {
        swing = hn::MulAdd(grow, hn::Abs(dot(unit, turned)), swing);
      }
      batch.put(jacobian_at, first, jacobian);
      batch.put(reach_at, first,
                hn::Min(swing, arc * lever) + slide_of(unit, gain_of(pairs, first), centre));
    }
  }

  /// The slope of a line through zero at the far end, as steep as the score allows. The point where
  /// it touches is only a choice: `find_values` makes any slope valid.
  static HWY_INLINE void find_slopes(Batch& batch) {
    const std::size_t count = batch.pairs.count;
    const Lanes zero = all(0.0);
    const Lanes one = all(1.0);
    for (std::size_t first = 0; first < count; first += hn::Lanes(Tag())) {
      const Lanes residual = batch.get(residual_at, first);
      const Lanes reach = batch.get(reach_at, first);
      const Lanes high = residual + reach;
      const Lanes touch =
          hn::Max(residual - reach, high - hn::Sqrt(hn::Max(zero, hn::MulSub(high, high, one))));
      const Lanes slope = hn::NegMulAdd(touch, touch, one) / hn::Max(high - touch, all(1e-30));
      batch.put(slope_at, first,
                hn::IfThenElse(high <= one, residual + residual,
                               hn::Min(residual + residual, hn::Max(zero, slope))));
    }
  }

  /// score <= value - slope u.d - weight |d|^2, for u.d within `reach` and |d| within `radius`.
  template <bool curved>
  static HWY_INLINE void find_values(Batch& batch, const CellShape& cell, Real* HWY_RESTRICT states,
                                     CellSums& sums) {
    const Tag tag;
    const PairColumns<Real> pairs = batch.pairs;
    const Centre centre = centre_of(cell);
    const Lanes arc = all(cell.arc());
    const Lanes bend = all(cell.bend());
    const Lanes shift = centre.shift + centre.pad;
    const Lanes zero = hn::Zero(tag);
    const Lanes one = all(1.0);
    Vector scores{zero, zero, zero};  // Interval, centre and value.
    Lanes candidates = zero;
    Lanes always = zero;
    for (std::size_t first = 0; first < pairs.count; first += hn::Lanes(tag)) {
      const Lanes residual = batch.get(residual_at, first);
      const Lanes reach = batch.get(reach_at, first);
      const Lanes lever = lever_of(pairs, first, centre);
      const Lanes gain = gain_of(pairs, first);
      const Lanes low = hn::Max(zero, residual - reach);
      const Lanes room = hn::NegMulAdd(residual, residual, one);
      const auto kept = hn::And(low < one, hn::FirstN(tag, pairs.count - first));
      Lanes state = hn::IfThenElseZero(kept, one);
      candidates = candidates + state;
      Lanes slope = hn::IfThenElseZero(kept, batch.get(slope_at, first));
      Lanes above_zero = slope * reach;
      Lanes steepest = slope;
      if constexpr (curved) {
        const Lanes twice = residual + residual;
        const Lanes spare = hn::NegMulAdd(twice, reach, room);
        const auto tangent_fits = hn::And(kept, spare > zero);
        const Lanes radius = hn::MulAdd(arc, lever, gain * shift);
        const Lanes weight = hn::IfThenElseZero(
            tangent_fits, hn::Min(one, spare / hn::Max(radius * radius, all(1e-30))));
        slope = hn::IfThenElse(tangent_fits, twice, slope);
        above_zero = hn::MulAdd(slope, reach, weight * radius * radius);
        steepest = hn::MulAdd(weight + weight, radius, slope);
        const Lanes is_always = hn::IfThenElseZero(weight == one, one);
        always = always + is_always;
        state = state + is_always;
        batch.put(weight_at, first, weight);
      }
      const Lanes peak = hn::Max(low, slope * all(0.5));
      const Lanes above_score =
          hn::NegMulAdd(slope, residual - peak, hn::NegMulAdd(peak, peak, one));
      const Lanes value = hn::MulAdd(steepest, hn::MulAdd(bend, lever, gain * centre.pad),
                                     hn::Max(above_score, above_zero));
      scores = {scores.x + hn::IfThenElseZero(kept, hn::NegMulAdd(low, low, one)),
                scores.y + hn::IfThenElseZero(kept, hn::Max(zero, room)),
                scores.z + hn::IfThenElseZero(kept, value)};
      batch.put(slope_at, first, slope);
      hn::StoreU(state, tag, states + first);
    }
    sums.interval += sum(scores.x);
    sums.centre += sum(scores.y);
    sums.value += sum(scores.z);
    sums.candidates += static_cast<std::size_t>(sum(candidates));
    sums.always += curved ? static_cast<std::size_t>(sum(always)) : 0;
  }

  static HWY_INLINE void add_to(double* total, const Vector& lanes) {
    total[0] += sum(lanes.x);
    total[1] += sum(lanes.y);
    total[2] += sum(lanes.z);
  }

  static HWY_INLINE void add_forces(const Batch& batch, CellSums& sums) {
    Lanes stretch = all(0.0);
    Vector force{stretch, stretch, stretch};
    Vector torque = force;
    for (std::size_t first = 0; first < batch.pairs.count; first += hn::Lanes(Tag())) {
      const Lanes slope = batch.get(slope_at, first);
      const Vector unit = batch.vector(unit_at, first);
      force = plus_scaled(force, slope, unit);
      torque = plus_scaled(torque, slope, batch.vector(jacobian_at, first));
      if constexpr (general) {
        stretch = hn::MulAdd(slope, dot(unit, batch.vector(turned_at, first)), stretch);
      }
    }
    add_to(sums.force.data(), force);
    add_to(sums.torque.data(), torque);
    sums.stretch += general ? sum(stretch) : 0.0;
  }

  /// Adds the terms along the pairs' directions, and leaves the weights that belong to |d|^2.
  static HWY_INLINE void add_directed(Batch& batch, CellSums& sums) {
    const PairColumns<Real> pairs = batch.pairs;
    std::array<Lanes, most_sides*(most_sides + 1) / 2> triangle;
    triangle.fill(all(0.0));
    for (std::size_t first = 0; first < pairs.count; first += hn::Lanes(Tag())) {
      const Vector turned = batch.vector(turned_at, first);
      const Vector direction = load(pairs.data + 7 * pairs.stride + first, pairs.stride);
      const Lanes weight =
          batch.get(weight_at, first) * gain_of(pairs, first) * gain_of(pairs, first);
      const Lanes signed_weight = weight * hn::LoadU(Tag(), pairs.data + 10 * pairs.stride + first);
      const Vector turn = cross(turned, direction);
      const std::array<Lanes, most_sides> row{
          turn.x, turn.y, turn.z, direction.x, direction.y, direction.z, dot(turned, direction)};
      for (std::size_t side = 0, entry = 0; side < row.size(); ++side) {
        for (std::size_t other = 0; other <= side; ++other, ++entry) {
          triangle[entry] = hn::MulAdd(signed_weight * row[side], row[other], triangle[entry]);
        }
      }
      batch.put(weight_at, first, weight - hn::Max(signed_weight, all(0.0)));
    }
    auto& directed = sums.directed ? *sums.directed : sums.directed.emplace();
    for (std::size_t entry = 0; entry < triangle.size(); ++entry) {
      directed[entry] += sum(triangle[entry]);
    }
  }

  static HWY_INLINE void add_moments(const Batch& batch, CellSums& sums) {
    Lanes total = all(0.0);
    Vector points{total, total, total};
    Vector squares = points;
    Vector products = points;
    for (std::size_t first = 0; first < batch.pairs.count; first += hn::Lanes(Tag())) {
      const Lanes weight = batch.get(weight_at, first);
      const Vector x = batch.vector(turned_at, first);
      const Vector weighted = scaled(weight, x);
      total = total + weight;
      points = {points.x + weighted.x, points.y + weighted.y, points.z + weighted.z};
      squares = {hn::MulAdd(weighted.x, x.x, squares.x), hn::MulAdd(weighted.y, x.y, squares.y),
                 hn::MulAdd(weighted.z, x.z, squares.z)};
      products = {hn::MulAdd(weighted.x, x.y, products.x), hn::MulAdd(weighted.x, x.z, products.y),
                  hn::MulAdd(weighted.y, x.z, products.z)};
    }
    sums.weight += sum(total);
    add_to(sums.weighted_points.data(), points);
    add_to(sums.weighted_products.data(), squares);
    add_to(sums.weighted_products.data() + 3, products);
  }

  static HWY_INLINE CellSums relaxations(const PairColumns<Real> pairs, const CellShape& cell,
                                         Real* HWY_RESTRICT states) {
    CellSums sums;
    Batch batch;
    for (std::size_t first = 0; first < pairs.count; first += batch_size) {
      batch.pairs = {pairs.data + first, pairs.stride, std::min(batch_size, pairs.count - first),
                     pairs.shaped};
      place_batch(batch, cell);
      find_reaches(batch, cell);
      find_slopes(batch);
      if (cell.curved) {
        find_values<true>(batch, cell, states + first, sums);
        if (general && pairs.shaped) {
          add_directed(batch, sums);
        }
        add_moments(batch, sums);
      } else {
        find_values<false>(batch, cell, states + first, sums);
      }
      add_forces(batch, sums);
    }
    return sums;
  }
};

CellSums float_intervals(const PairColumns<float>& pairs, const CellShape& cell, float* states) {
  return PairLanes<float, true>::intervals(pairs, cell, states);
}

CellSums double_intervals(const PairColumns<double>& pairs, const CellShape& cell, double* states) {
  return PairLanes<double, true>::intervals(pairs, cell, states);
}

CellSums float_relaxations(const PairColumns<float>& pairs, const CellShape& cell, float* states) {
  if (pairs.shaped || cell.grow > 0.0 || cell.scale != 1.0) {
    return PairLanes<float, true>::relaxations(pairs, cell, states);
  }
  return PairLanes<float, false>::relaxations(pairs, cell, states);
}

CellSums double_relaxations(const PairColumns<double>& pairs, const CellShape& cell,
                            double* states) {
  return PairLanes<double, true>::relaxations(pairs, cell, states);
}

}  // namespace certalign::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace certalign::search {

HWY_EXPORT(float_intervals);
HWY_EXPORT(double_intervals);
HWY_EXPORT(float_relaxations);
HWY_EXPORT(double_relaxations);

CellSums interval_sums(const PairColumns<float>& pairs, const CellShape& cell, float* states) {
  return HWY_DYNAMIC_DISPATCH(float_intervals)(pairs, cell, states);
}

CellSums interval_sums(const PairColumns<double>& pairs, const CellShape& cell, double* states) {
  return HWY_DYNAMIC_DISPATCH(double_intervals)(pairs, cell, states);
}

CellSums relaxation_sums(const PairColumns<float>& pairs, const CellShape& cell, float* states) {
  return HWY_DYNAMIC_DISPATCH(float_relaxations)(pairs, cell, states);
}

CellSums relaxation_sums(const PairColumns<double>& pairs, const CellShape& cell, double* states) {
  return HWY_DYNAMIC_DISPATCH(double_relaxations)(pairs, cell, states);
}

}  // namespace certalign::search
#endif
