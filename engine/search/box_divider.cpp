#include "engine/search/box_divider.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/search/cell_shape.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign {
namespace {

/// How far each side moves the cell's typical pair.
std::array<double, 6> side_movements(const Cell& cell) {
  const Vector3& spread = cell.pairs->spread();
  const double total = spread.sum();
  // Away from the reference, and in a wide cell, the rotation's sides mix.
  const double mixing =
      std::min(1.0, 0.25 * cell.box.rotation.squaredNorm() + cell.box.rotation_half.squaredNorm());
  std::array<double, 6> movements{};
  for (int axis = 0; axis < 3; ++axis) {
    const double squared_lever = total - spread[axis] + mixing * (spread[axis] - total / 3.0);
    movements[axis] = 1.0 * cell.box.rotation_half[axis] * std::sqrt(std::max(0.0, squared_lever));
    movements[axis + 3] = cell.box.translation_half[axis];
  }
  return movements;
}

/// A bound on the rounding in a residual and its range, for numbers up to `size`.
template <typename Real>
double residual_pad(double size) {
  return 16.0 * std::numeric_limits<Real>::epsilon() * size;
}

template <typename Real>
CellSums sums_of(const PairColumns<Real>& columns, const CellShape& shape, bool relaxed,
                 std::vector<Real>& states) {
  states.resize(std::max(states.size(), columns.stride));
  return relaxed ? relaxation_sums(columns, shape, states.data())
                 : interval_sums(columns, shape, states.data());
}

}  // namespace

BoxDivider::BoxDivider(const Correspondences& pairs, std::span<const PairIndex> candidates,
                       SearchSpace space, const BoxDividerOptions& options)
    : space_(std::move(space)),
      pairs_(in_coordinates(pairs, candidates, space_)),
      anchored_(options.anchored) {
  double squares = 0.0;
  for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
    const double lever = pairs_.source[pair].squaredNorm();
    const double target = pairs_.target[pair].squaredNorm();
    longest_lever_ = std::max(longest_lever_, lever);
    farthest_target_ = std::max(farthest_target_, target);
    squares += 3.0 * (lever + target + 1.0);
  }
  longest_lever_ = std::sqrt(longest_lever_);
  farthest_target_ = std::sqrt(farthest_target_);
  folds_ = FoldedPairs::rounding(pairs_.size(), squares) < options.tolerance / 4.0;
}

Cell BoxDivider::root() const {
  return {.box = space_.root,
          .bound = static_cast<double>(pairs_.size()),
          .pairs = std::make_shared<const PairBlock>(pairs_),
          .candidates = static_cast<std::uint32_t>(pairs_.size())};
}

bool BoxDivider::is_out_of_range(const PoseBox& box) const {
  return !holds_a_shortest_rotation(box) ||
         (anchored_ &&
          (box.translation.cwiseAbs() - box.translation_half).cwiseMax(0.0).squaredNorm() > 1.0);
}

BoxDivider::Measurement BoxDivider::measure(const Cell& cell, std::vector<float>& states) const {
  const PairBlock& block = *cell.pairs;
  Measurement result{.shape = shape_of(cell.box)};
  CellShape& shape = result.shape;
  const double offset = cell.box.translation.norm();
  const double size = 1.5 * longest_lever_ + farthest_target_ + offset + shape.shift + 1.0;
  const double widest = shape.angle * longest_lever_ + shape.shift;
  if (anchored_) {
    shape.shift = std::min(shape.shift, 1.0 + offset);
  }
  const double typical = shape.angle * std::sqrt(block.spread().sum()) + shape.shift;
  result.relaxed = shape.angle < 0.4 && typical < 6.0;

  // Single precision serves while its pad is small beside the cell. Pairs that cannot be folded
  // would each add their pad to the bound near the optimum.
  double epsilon = std::numeric_limits<float>::epsilon();
  shape.pad = residual_pad<float>(size);
  if (shape.pad < (folds_ ? 0.02 : 1e-3 * typical) * typical && size < 1e15) {
    result.sums = sums_of(block.columns(), shape, result.relaxed, states);
  } else {
    thread_local std::vector<double> storage;
    thread_local std::vector<double> wide_states;
    epsilon = std::numeric_limits<double>::epsilon();
    shape.pad = residual_pad<double>(size);
    result.sums = sums_of(block.columns(pairs_, storage), shape, result.relaxed, wide_states);
    states.assign(block.size() + column_slack, 0.0F);
    std::copy_n(wide_states.begin(), block.size(), states.begin());
  }

  const auto count = static_cast<double>(result.sums.candidates);
  const double magnitude =
      result.relaxed
          ? result.sums.value + count * (1.0 + 5.0 * widest + 60.0 * std::min(1.0, widest * widest))
          : count;
  result.rounding = epsilon * (count / 2.0 + 16.0) * magnitude;
  block.folded().add_to(result.sums, shape);
  return result;
}

void BoxDivider::thin(Cell& cell, const CellSums& sums, const std::vector<float>& states) const {
  const std::size_t before = cell.pairs->size();
  // Folding a pair costs about as much as bounding it eight times.
  const bool fold = folds_ && sums.always > 0 &&
                    static_cast<double>(sums.always) * 4 >= static_cast<double>(sums.candidates);
  const std::size_t after = sums.candidates - (fold ? sums.always : 0);
  if (after < before && static_cast<double>(before - after) * 6 >= static_cast<double>(before)) {
    cell.pairs = std::make_shared<const PairBlock>(*cell.pairs, states.data(), after,
                                                   fold ? &pairs_ : nullptr);
  }
}

double BoxDivider::bound(Cell& cell, double cutoff) const {
  thread_local std::vector<float> states;
  const Measurement measured = measure(cell, states);
  const CellSums& sums = measured.sums;
  cell.candidates = static_cast<std::uint32_t>(sums.candidates + cell.pairs->folded().count());
  cell.bound = std::min(
      {cell.bound, sums.interval + measured.rounding, static_cast<double>(cell.candidates)});
  cell.fate = cell.bound <= cutoff ? CellFate::pruned_by_interval : CellFate::open;
  cell.fate_once_beaten = CellFate::pruned_by_interval;
  if (cell.is_open() && measured.relaxed) {
    BoundingPlane plane = relaxation_plane(sums, measured.shape);
    plane.level += measured.rounding;
    if (plane.highest() < cell.bound) {
      cell.bound = plane.highest();
      cell.fate_once_beaten = CellFate::pruned_by_relaxation;
    }
    if (cell.bound <= cutoff) {
      cell.fate = CellFate::pruned_by_relaxation;
    } else if (1 > 0 && plane.contract(cell.box, cutoff)) {
      cell.fate = CellFate::contracted;
    }
  }
  if (cell.is_open()) {
    thin(cell, sums, states);
  }
  return sums.centre;
}

std::size_t BoxDivider::divide(const Cell& cell, Incumbent& incumbent,
                               std::vector<Cell>& parts) const {
  constexpr std::size_t cell_overhead = 100;
  const std::array<double, 6> movements = side_movements(cell);
  const auto* widest = std::ranges::max_element(movements);
  if (*widest < residual_pad<double>(longest_lever_ + farthest_target_ + 1.0)) {
    return cell_overhead;
  }
  std::size_t work = 0;
  for (const double from : {-1.0, 0.0}) {
    Cell& part = parts.emplace_back(cell);
    narrow(part.box, static_cast<int>(widest - movements.begin()), from, from + 1.0);
    if (is_out_of_range(part.box)) {
      part.fate = CellFate::pruned_by_contractor;
      continue;
    }
    const PoseBox centre = part.box;
    work += cell_overhead + cell.pairs->size();
    if (bound(part, incumbent.cutoff()) > incumbent.cutoff() - 0.005) {
      incumbent.offer(space_.pose_at(centre.rotation, centre.translation));
    }
  }
  return work;
}

}  // namespace certalign
