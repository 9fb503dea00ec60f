#include "engine/search/driver/box_brancher.hpp"

#include <algorithm>
#include <utility>

#include "engine/geometry/random.hpp"
#include "engine/search/bounds/cell_shape.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign::search {
namespace {

/// Neighbours in the input are often neighbours in space, and colour badly in that order.
PairList shuffled(std::span<const PairIndex> pairs) {
  PairList order(pairs.begin(), pairs.end());
  std::ranges::sort(order, {}, [](PairIndex pair) { return pair * 0x9E3779B1U; });
  return order;
}

}  // namespace

BoxBrancher::BoxBrancher(const Correspondences& pairs, std::span<const PairIndex> candidates,
                         SearchSpace space, double tolerance, bool anchored)
    : space_(std::move(space)),
      anchored_(anchored),
      candidates_(shuffled(candidates)),
      bounder_(in_coordinates(pairs, candidates_, space_),
               {.tolerance = tolerance, .anchored = anchored, .model = space_.model}) {}

bool BoxBrancher::is_out_of_range(const PoseBox& box) const {
  return !holds_a_shortest_rotation(box) ||
         (anchored_ &&
          (box.translation.cwiseAbs() - box.translation_half).cwiseMax(0.0).squaredNorm() > 1.0);
}

std::size_t BoxBrancher::divide(const Cell& cell, Incumbent& incumbent,
                                std::vector<Cell>& parts) const {
  std::array<double, most_sides> movements = side_movements(cell.box, cell.pairs->spread());
  // By measurement, it pays to leave the translations a little wider.
  for (int side = 3; side < 6; ++side) {
    movements.at(side) *= 0.8;
  }
  // The conflict bound needs no translation, so wide rotations go first where it applies.
  constexpr double narrow_angle = 0.15;
  const auto* widest = std::max_element(movements.begin(), movements.begin() + 3);
  if (cell.box.rotation_half.norm() <= narrow_angle || !bounder_.tries_conflicts(*widest)) {
    widest = std::ranges::max_element(movements);
  } else if (movements.back() > *widest) {
    widest = &movements.back();
  }
  std::size_t work = work_per_cell;
  if (*widest < bounder_.resolution(cell.box)) {
    return work;
  }
  for (const double from : {-1.0, 0.0}) {
    Cell& part = parts.emplace_back(cell);
    narrow(part.box, static_cast<int>(widest - movements.begin()), from, from + 1.0);
    if (is_out_of_range(part.box)) {
      part.fate = CellFate::pruned_by_contractor;
      continue;
    }
    // A box that has shrunk this much is often pruned as it stands, with no halving.
    for (bool shrunk = true; shrunk;) {
      const PoseBox before = part.box;
      const BoundOutcome outcome = bounder_.bound(part, incumbent.cutoff());
      work += outcome.work;
      if (incumbent.is_worth_refitting(outcome.centre_score)) {
        work += incumbent.offer(space_.pose_at(before));
      }
      if (!outcome.promising.empty()) {
        work += incumbent.offer_fit_to(entries_at(candidates_, outcome.promising));
      }
      shrunk = part.fate == CellFate::contracted && share_of(part.box, before) < 0.4;
    }
  }
  return work;
}

}  // namespace certalign::search
