#include "engine/solvers/optipose/ball_brancher.hpp"

#include <algorithm>
#include <cmath>

#include "engine/search/bounds/cell_shape.hpp"
#include "engine/search/search_coordinates.hpp"
#include "engine/solvers/optipose/ball_solvers.hpp"

namespace certalign::solvers {
namespace {

double score_among(const Correspondences& pairs, std::span<const PairIndex> chosen,
                   const Pose& pose) {
  double score = 0.0;
  for (const PairIndex pair : chosen) {
    score += std::max(0.0, 1.0 - (pose(pairs.source[pair]) - pairs.target[pair]).squaredNorm());
  }
  return score;
}

}  // namespace

BallBrancher::BallBrancher(const Correspondences& pairs, const MotionModel& model,
                           const Matrix3& reference, const BallBounds& bounds)
    : space_(search::space_of_rotations(model, reference)),
      pairs_(search::in_coordinates(pairs, all_pairs(pairs.size()), space_)),
      bounds_(bounds) {
  search::fit_root_to(pairs_, space_);
  for (std::size_t pair = 0; pair < pairs_.size(); ++pair) {
    const double size = pairs_.source[pair].norm() + pairs_.target[pair].norm() + 1.0;
    pad_ = std::max(pad_, 64.0 * std::numeric_limits<double>::epsilon() * size);
  }
}

void BallBrancher::contract(search::Cell& cell, double cutoff) const {
  const double before = cell.box.rotation_half.z();
  // Beating the cutoff takes more inliers than the cutoff: the paper's equation 21.
  if (!contract_turns(pairs_, cell.pairs->ids(), static_cast<std::size_t>(cutoff) + 1, cell.box)) {
    cell.bound = std::min(cell.bound, cutoff);
    cell.fate = CellFate::pruned_by_contractor;
  } else if (cell.box.rotation_half.z() < before) {
    cell.fate = CellFate::contracted;
  }
}

std::size_t BallBrancher::bound(search::Cell& cell, const search::PairColumns<double>& columns,
                                search::Incumbent& incumbent) const {
  thread_local std::vector<double> states;
  states.assign(columns.stride, 0.0);
  search::CellShape shape = search::shape_of(cell.box);
  shape.pad = pad_;
  const WlsSums sums = wls_sums(columns, shape, is_planar(), states.data());
  const auto count = static_cast<double>(sums.candidates);
  cell.candidates = static_cast<std::uint32_t>(sums.candidates);
  cell.tighten(
      std::min(count, sums.interval + search::AccumulatedMoments::rounding(sums.candidates, count)),
      CellFate::pruned_by_interval, incumbent.cutoff());
  BallMinimum minimum;
  if (cell.is_open() && bounds_.relaxation) {
    minimum = is_planar() ? minimise_about_z(sums, shape.angle, shape.shift)
                          : minimise_rotation(sums, shape.angle);
    const double rounding =
        search::AccumulatedMoments::rounding(sums.candidates, sums.squares + count) +
        4.0 * pad_ * (count + sums.weight * pad_);
    cell.tighten(sums.offset - minimum.lower_bound + rounding, CellFate::pruned_by_relaxation,
                 incumbent.cutoff());
  }
  if (!cell.is_open()) {
    return 0;
  }
  if (8 * sums.candidates < 7 * columns.count) {
    const std::vector<float> narrow_states(states.begin(), states.end());
    cell.pairs = std::make_shared<const search::PairBlock>(*cell.pairs, narrow_states.data(),
                                                           sums.candidates, nullptr);
  }
  // The upper bound is the cost at the relaxation's minimiser.
  const Pose local{.rotation = minimum.rotation * rotation_from_vector(cell.box.rotation),
                   .translation = cell.box.translation + minimum.translation};
  if (!incumbent.is_worth_refitting(score_among(pairs_, cell.pairs->ids(), local))) {
    return 0;
  }
  return incumbent.offer(space_.pose_at(vector_from_rotation(local.rotation), local.translation));
}

std::size_t BallBrancher::divide(const search::Cell& cell, search::Incumbent& incumbent,
                                 std::vector<search::Cell>& parts) const {
  // A ball ignores which way a box is long, so the sides of each kind are kept equal.
  const double lever = std::sqrt(cell.pairs->spread().sum());
  Eigen::Index turn_side = 0;
  Eigen::Index shift_side = 0;
  const double turn = lever * cell.box.rotation_half.maxCoeff(&turn_side);
  const double shift = cell.box.translation_half.maxCoeff(&shift_side);
  std::size_t work = search::work_per_cell;
  if (std::max(turn, shift) < pad_) {
    return work;
  }
  // One angle stands against the three sides of the translations' ball.
  const auto side = static_cast<int>(turn > 2.0 * shift ? turn_side : shift_side + 3);
  thread_local std::vector<double> storage;
  const search::PairColumns<double> columns = cell.pairs->columns(pairs_, storage);
  for (const double from : {-1.0, 0.0}) {
    search::Cell& part = parts.emplace_back(cell);
    search::narrow(part.box, side, from, from + 1.0);
    part.fate = search::holds_a_shortest_rotation(part.box) ? CellFate::open
                                                            : CellFate::pruned_by_contractor;
    if (part.is_open() && is_planar() && bounds_.contractor) {
      contract(part, incumbent.cutoff());
    }
    work += 2 * search::work_per_cell + 8 * columns.count;
    if (part.is_open()) {
      work += bound(part, columns, incumbent);
    }
  }
  return work;
}

}  // namespace certalign::solvers
