#include "engine/teach/cell_bound.hpp"

#include "engine/search/bounds/cell_shape.hpp"

namespace certalign::teach {
namespace {

bool has_ball_cells(std::string_view solver) { return solver == "optipose"; }

/// Only the turns are ever contracted, so a cell that has its parent's shifts is half of its turns.
PoseBox before_contraction(const CellRecord& cell, const SolverState& solver) {
  const CellRecord* parent = solver.cell(cell.parent);
  if (parent == nullptr || solver.cells_downsampled) {
    return cell.box;
  }
  PoseBox box = cell.box;
  box.rotation = parent->box.rotation;
  box.rotation_half = parent->box.rotation_half;
  if (cell.box.translation_half == parent->box.translation_half) {
    const double from = cell.box.rotation.z() < box.rotation.z() ? -1.0 : 0.0;
    search::narrow(box, 2, from, from + 1.0);
  }
  return box;
}

}  // namespace

CellBound::CellBound(std::string_view solver, const Correspondences& pairs, double threshold,
                     const SearchSpace& space, const PoseBox& box)
    : box_(pairs, threshold, space, box) {
  if (has_ball_cells(solver)) {
    ball_.emplace(pairs, threshold, space, box);
  }
}

const PairList& CellBound::candidates() const { return box_.candidates(); }

double CellBound::relaxed_cost(const Pose& pose) const {
  return ball_ ? ball_->relaxed_cost(pose) : box_.relaxed_cost(pose);
}

std::optional<solvers::Contraction> contraction_of(std::string_view solver, const Moment& moment,
                                                   const CellRecord& cell) {
  const Snapshot& snapshot = moment.snapshot;
  const std::optional<SearchSpace>& space = moment.solver.space;
  if (!has_ball_cells(solver) || !space || space->model.motion != Motion::axis) {
    return std::nullopt;
  }
  const ProblemEvent& problem = snapshot.problem;
  const double worst =
      problem.threshold * problem.threshold * static_cast<double>(problem.pairs->size());
  return solvers::BallInspection(*problem.pairs, problem.threshold, *space,
                                 before_contraction(cell, moment.solver))
      .contraction(snapshot.best ? snapshot.best->cost : worst);
}

}  // namespace certalign::teach
