#include "engine/search/bounds/cell_bounder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/search/bounds/cell_shape.hpp"
#include "engine/search/bounds/conflict_bound.hpp"
#include "engine/search/bounds/relaxation.hpp"

namespace certalign::search {
namespace {

// Where each bound earns its cost. Lengths are in thresholds, and angles in radians. These choose
// between bounds that are all valid, so they affect only the speed.
constexpr double widest_relaxed_angle = 0.4;
constexpr double widest_relaxed_movement = 12.0;
constexpr double widest_curved_movement = 1.0;
constexpr double widest_conflict_angle = 1.5;
constexpr double least_conflict_swing = 1.5;
constexpr std::size_t most_undecided_pairs = 4;

/// Squares of larger numbers overflow single precision in the kernels.
constexpr double largest_float_size = 1e8;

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

/// The absolute values that went into the sums, for pairs that move by at most `movement`.
double summed_magnitude(const CellSums& sums, double movement) {
  return sums.value + static_cast<double>(sums.candidates) *
                          (1.0 + 5.0 * movement + 60.0 * std::min(1.0, movement * movement));
}

}  // namespace

CellBounder::CellBounder(Correspondences pairs, const BoundOptions& options)
    : pairs_(std::move(pairs)), options_(options) {
  double squares = 0.0;
  for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
    const double lever = pairs_.source[pair].squaredNorm();
    const double target = pairs_.target[pair].squaredNorm();
    longest_lever_ = std::max(longest_lever_, lever);
    farthest_target_ = std::max(farthest_target_, target);
    // An inlier's scaled source is about as long as its target.
    squares += (options.model.motion == Motion::similarity ? target : lever) + target + 1.0;
  }
  longest_lever_ = std::sqrt(longest_lever_);
  farthest_target_ = std::sqrt(farthest_target_);
  if (!pairs_.noise_bounds.empty()) {
    narrowest_bound_ = std::ranges::min(pairs_.noise_bounds);
    typical_bound_ = pairs_.typical_bound(1.0);
  }
  folds_ = pairs_.is_plain() &&
           AccumulatedMoments::rounding(pairs_.size(), squares) < options.tolerance / 8.0;
  // It pays only from six dimensions up.
  const Motion motion = options.model.motion;
  conflicts_ =
      (motion == Motion::rigid || motion == Motion::similarity) &&
      residual_pad<float>(farthest_target_ +
                          (motion == Motion::rigid ? 1.5 * longest_lever_ : 0.0)) < typical_bound_;
}

double CellBounder::resolution(const PoseBox& box) const {
  return residual_pad<double>(
      largest_coordinate(box.log_scale == 0.0 ? 1.0 : std::exp(box.log_scale)));
}

bool CellBounder::tries_conflicts(double swing) const {
  return conflicts_ && swing > least_conflict_swing * typical_bound_;
}

CellBounder::Measurement CellBounder::measure(const Cell& cell, std::vector<float>& states) const {
  const PairBlock& block = *cell.pairs;
  Measurement result{.shape = shape_of(cell.box)};
  CellShape& shape = result.shape;
  const double offset = cell.box.translation.norm();
  // A scale, a projection and a gain each add a few roundings.
  const bool is_general = block.columns().shaped || options_.model.motion == Motion::similarity;
  const double size = (is_general ? 3.0 : 1.0) *
                      (largest_coordinate(shape.scale * shape.growth) + offset + shape.shift);
  const double path = shape.growth * (cell.box.rotation_half.norm() + shape.grow);
  const double widest = (path * shape.scale * longest_lever_ + shape.shift) / narrowest_bound_;
  if (options_.anchored) {
    shape.shift = std::min(shape.shift, 1.0 + offset);
  }
  const double swing = shape.arc() * shape.scale * std::sqrt(block.spread().sum());
  const double typical = (swing + shape.shift) / typical_bound_;
  // Sources that coincide leave the rotations wide for ever, and harmless.
  result.relaxed = typical < widest_relaxed_movement &&
                   (shape.arc() < widest_relaxed_angle || swing < 0.05 * shape.shift);
  if (result.relaxed) {
    shape.angle = cell.box.rotation_half.norm();  // Its remainder needs the length of the path.
  }
  shape.curved = typical < widest_curved_movement;

  // Single precision serves while its pad is small beside the cell. Near the optimum, pairs that
  // cannot be folded would each add their pad to a bound whose slack is quadratic.
  double epsilon = std::numeric_limits<float>::epsilon();
  shape.pad = residual_pad<float>(size);
  if (shape.pad < 0.02 * narrowest_bound_ * typical * (folds_ ? 1.0 : std::min(1.0, typical)) &&
      std::max(size / narrowest_bound_, size) < largest_float_size) {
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
  result.rounding = (is_general ? 4.0 : 1.0) * epsilon *
                    (static_cast<double>(result.sums.candidates) / 2.0 + 16.0) *
                    summed_magnitude(result.sums, result.relaxed ? widest : 0.0);
  block.accumulated().add_to(result.sums, shape);
  return result;
}

std::size_t CellBounder::bound_by_conflicts(Cell& cell, CellShape shape,
                                            const std::vector<float>& states, double cutoff) const {
  const double size = shape.growth * largest_coordinate(shape.scale);
  if (shape.angle >= widest_conflict_angle || size > largest_float_size ||
      !tries_conflicts(shape.angle * shape.scale * std::sqrt(cell.pairs->spread().sum())) ||
      cell.divisions_before_conflicts-- > 0) {
    return 0;
  }
  shape.pad = residual_pad<float>(size);
  const auto accumulated = static_cast<double>(cell.pairs->accumulated().count());
  const ConflictBound conflicts =
      conflict_bound(cell.pairs->columns(), states.data(), shape, cutoff - accumulated);
  cell.tighten(conflicts.score + accumulated, CellFate::pruned_by_conflicts, cutoff);
  // A division seldom gains more than a sixth, so a wide miss need not be tried again at once.
  const double residual = std::max(1.0, (conflicts.expected + accumulated) / std::max(1.0, cutoff));
  cell.divisions_before_conflicts = static_cast<int>(6.0 * std::log(residual));
  return conflicts.work;
}

void CellBounder::downsample(Cell& cell, const CellSums& sums,
                             const std::vector<float>& states) const {
  // Copying and folding cost more than bounding, so they wait until they remove a fair share.
  const bool fold = folds_ && sums.always > 0 && 3 * sums.always >= sums.candidates;
  const std::size_t before = cell.pairs->size();
  const std::size_t after = sums.candidates - (fold ? sums.always : 0);
  if (after < before && 5 * (before - after) >= before) {
    cell.pairs = std::make_shared<const PairBlock>(*cell.pairs, states.data(), after,
                                                   fold ? &pairs_ : nullptr);
  }
}

/// This ends a search along a ridge of equal optima, as inliers on one line have.
PairList CellBounder::bound_by_subsets(Cell& cell, double cutoff) const {
  const PairBlock& block = *cell.pairs;
  if (block.size() > most_undecided_pairs || pairs_.has_lines_or_planes() ||
      !options_.model.rotates() || options_.model.motion == Motion::axis) {
    return {};
  }
  SubsetTest test{pairs_, options_.model, cutoff};
  if (test.none_beats(block.accumulated().sums(), block.ids())) {
    cell.tighten(cutoff, CellFate::pruned_by_relaxation, cutoff);
  }
  return block.accumulated().count() == 0 ? std::move(test.beating) : PairList();
}

BoundOutcome CellBounder::bound(Cell& cell, double cutoff) const {
  thread_local std::vector<float> states;
  const Measurement measured = measure(cell, states);
  const CellSums& sums = measured.sums;
  BoundOutcome outcome{.centre_score = sums.centre, .work = work_per_cell + cell.pairs->size()};
  cell.candidates = static_cast<std::uint32_t>(sums.candidates + cell.pairs->accumulated().count());
  cell.fate = CellFate::open;
  cell.tighten(std::min<double>(sums.interval + measured.rounding, cell.candidates),
               CellFate::pruned_by_interval, cutoff);
  if (cell.is_open() && measured.relaxed) {
    BoundingPlane plane = relaxation_plane(sums, measured.shape);
    plane.level += measured.rounding;
    cell.tighten(plane.highest(), CellFate::pruned_by_relaxation, cutoff);
    if (cell.is_open() && plane.contract(cell.box, cutoff)) {
      cell.fate = CellFate::contracted;
    }
  }
  if (cell.is_open()) {
    outcome.work += bound_by_conflicts(cell, measured.shape, states, cutoff);
  }
  if (cell.is_open()) {
    downsample(cell, sums, states);
  }
  if (cell.is_open()) {
    outcome.promising = bound_by_subsets(cell, cutoff);
  }
  return outcome;
}

}  // namespace certalign::search
