#include "engine/search/spectral/spectral_kernels.hpp"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/search/spectral/spectral_kernels.cpp"
#include <hwy/foreach_target.h>
// foreach_target.h must come first.
#include <hwy/highway.h>

#include "engine/search/anchor/octant_lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace certalign::search::HWY_NAMESPACE {
namespace {

using Octants = SpectralWorkspace::Octants;
using Row = SpectralWorkspace::Row;

/// With at most 2^16 rows, the components then stay within a float's range.
constexpr int most_products = 6;

HWY_INLINE OctantLanes lanes_of(const Octants& octants) {
  return hn::Load(OctantTag(), octants.values.data());
}

HWY_INLINE void set_lanes(Octants& octants, OctantLanes lanes) {
  hn::Store(lanes, OctantTag(), octants.values.data());
}

/// Writes the entries, and gives each row its sum. That is also its product with a vector of ones.
HWY_INLINE void write_entries(const AffinityMatrix& matrix, const Submatrix part,
                              const OctantTurns& turns, SpectralWorkspace& workspace) {
  const OctantLanes zero = hn::Zero(OctantTag());
  const OctantLanes one = hn::Set(OctantTag(), 1.0F);
  Row* rows = workspace.rows.data();
  Octants* entries = workspace.entries.data();
  AffinityMatrix::Place* places = workspace.places.data();
  const AffinityMatrix::Place* all_places = matrix.places.data();
  const DifferenceTerm* terms = matrix.terms.data();
  for (const std::uint32_t row : part.rows) {
    for (Octants* octants : {&rows[row].kept, &rows[row].component, &rows[row].sum}) {
      set_lanes(*octants, one);
    }
  }
  for (std::size_t at = 0; at < part.entries.size(); ++at) {
    places[at] = all_places[part.entries[at]];
    set_lanes(entries[at], hn::Max(zero, highest_scores(terms[part.entries[at]], turns)));
  }
  for (std::size_t at = 0; at < part.entries.size();) {
    const std::uint16_t row = places[at].row;
    OctantLanes sum = lanes_of(rows[row].sum);
    for (; at < part.entries.size() && places[at].row == row; ++at) {
      Octants& other = rows[places[at].column].sum;
      sum = sum + lanes_of(entries[at]);
      set_lanes(other, lanes_of(other) + lanes_of(entries[at]));
    }
    set_lanes(rows[row].sum, sum);
  }
  for (const std::uint32_t row : part.rows) {
    rows[row].product = rows[row].sum;
  }
}

/// Adds the entries' share to the rows' sums and products.
HWY_INLINE void multiply(std::size_t count, SpectralWorkspace& workspace) {
  Row* rows = workspace.rows.data();
  const Octants* entries = workspace.entries.data();
  const AffinityMatrix::Place* places = workspace.places.data();
  for (std::size_t at = 0; at < count;) {
    const std::uint16_t row = places[at].row;
    const OctantLanes kept = lanes_of(rows[row].kept);
    const OctantLanes component = lanes_of(rows[row].component);
    OctantLanes sum = lanes_of(rows[row].sum);
    OctantLanes product = lanes_of(rows[row].product);
    for (; at < count && places[at].row == row; ++at) {
      Row& other = rows[places[at].column];
      const OctantLanes entry = lanes_of(entries[at]);
      sum = hn::MulAdd(entry, lanes_of(other.kept), sum);
      product = hn::MulAdd(entry, lanes_of(other.component), product);
      set_lanes(other.sum, hn::MulAdd(entry, kept, lanes_of(other.sum)));
      set_lanes(other.product, hn::MulAdd(entry, component, lanes_of(other.product)));
    }
    set_lanes(rows[row].sum, sum);
    set_lanes(rows[row].product, product);
  }
}

/// The least and the greatest that the largest eigenvalue can be.
struct EigenvalueRange {
  OctantLanes low;  ///< Only a guide to whether another product is worth its time.
  OctantLanes high;
};

/// Drops the rows with small sums, and makes the products the next components.
HWY_INLINE EigenvalueRange iterate(std::span<const std::uint32_t> chosen, float least_sum,
                                   SpectralWorkspace& workspace) {
  const OctantTag tag;
  const OctantLanes zero = hn::Zero(tag);
  const OctantLanes one = hn::Set(tag, 1.0F);
  OctantLanes high = zero;
  OctantLanes products = zero;
  OctantLanes components = one;
  for (const std::uint32_t index : chosen) {
    Row& row = workspace.rows[index];
    const auto stays =
        hn::And(lanes_of(row.kept) > zero, lanes_of(row.sum) >= hn::Set(tag, least_sum));
    const OctantLanes kept = hn::IfThenElseZero(stays, one);
    const OctantLanes product = hn::IfThenElseZero(stays, lanes_of(row.product));
    high = hn::Max(high, product / hn::Max(one, lanes_of(row.component)));
    products = products + product;
    components = components + lanes_of(row.component);
    set_lanes(row.kept, kept);
    set_lanes(row.sum, kept);
    set_lanes(row.component, product);
    set_lanes(row.product, product);
  }
  return {products / components, high};
}

HWY_INLINE void write_kept(const Submatrix part, std::size_t first,
                           const SpectralWorkspace& workspace, KeptByOctant& kept) {
  const OctantLanes zero = hn::Zero(OctantTag());
  const Row* rows = workspace.rows.data();
  const Octants* entries = workspace.entries.data();
  const AffinityMatrix::Place* places = workspace.places.data();
  std::uint8_t* kept_entries = kept.entries.data();
  for (std::size_t at = 0; at < part.rows.size(); ++at) {
    store_octant_bits(lanes_of(rows[part.rows[at]].kept) > zero, first, kept.rows[at]);
  }
  for (std::size_t at = 0; at < part.entries.size(); ++at) {
    const OctantLanes entry = lanes_of(entries[at]) * lanes_of(rows[places[at].row].kept) *
                              lanes_of(rows[places[at].column].kept);
    store_octant_bits(entry > zero, first, kept_entries[at]);
  }
}

OctantScores octant_eigenvalues(const AffinityMatrix& matrix, const Submatrix& part,
                                const TurnCube& cube, double cutoff, SpectralWorkspace& workspace,
                                KeptByOctant& kept) {
  const OctantTag tag;
  const float rounding =
      1.0F + std::numeric_limits<float>::epsilon() * static_cast<float>(part.rows.size() + 4);
  const float least_sum = static_cast<float>(0.5 * (cutoff + 1.0)) / rounding;
  const OctantLanes limit = hn::Set(tag, static_cast<float>(cutoff));
  OctantScores scores{};
  for (std::size_t first = 0; first < 8; first += hn::Lanes(tag)) {
    const OctantTurns turns = octant_turns(cube, first);
    write_entries(matrix, part, turns, workspace);
    OctantLanes bound = hn::Set(tag, std::numeric_limits<float>::max());
    for (int products = 1;; ++products) {
      const EigenvalueRange range = iterate(part.rows, least_sum, workspace);
      bound = hn::Min(bound, range.high * hn::Set(tag, rounding));
      if (products == most_products ||
          hn::AllFalse(tag, hn::And(bound > limit, range.low < limit))) {
        break;
      }
      multiply(part.entries.size(), workspace);
    }
    hn::StoreU(bound, tag, &scores.bound[first]);
    hn::StoreU(turns.chord, tag, &scores.chord[first]);
    // The bits of a pruned part are never read.
    if (first + hn::Lanes(tag) < 8 || std::ranges::max(scores.bound) > cutoff) {
      write_kept(part, first, workspace, kept);
    }
  }
  return scores;
}

}  // namespace
}  // namespace certalign::search::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace certalign::search {

HWY_EXPORT(octant_eigenvalues);

OctantScores bound_eigenvalues(const AffinityMatrix& matrix, const Submatrix& part,
                               const TurnCube& cube, double cutoff, SpectralWorkspace& workspace,
                               KeptByOctant& kept) {
  const auto make_room = [](auto& list, std::size_t size) {
    list.resize(std::max(list.size(), size + difference_slack));
  };
  make_room(workspace.rows, matrix.size);
  make_room(workspace.entries, part.entries.size());
  make_room(workspace.places, part.entries.size());
  make_room(kept.rows, part.rows.size());
  make_room(kept.entries, part.entries.size());
  return HWY_DYNAMIC_DISPATCH(octant_eigenvalues)(matrix, part, cube, cutoff, workspace, kept);
}

}  // namespace certalign::search
#endif
