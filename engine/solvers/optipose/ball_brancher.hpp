#pragma once

#include "engine/search/driver/cell.hpp"

namespace certalign::solvers {

struct BallBounds {
  bool relaxation = true;
  bool contractor = true;
};

/// OptiPose's cells: boxes that are halved, and bounded over the balls around them.
class BallBrancher final : public search::Brancher {
 public:
  /// The angles are measured from `reference`, which puts the cut in the circle opposite it.
  BallBrancher(const Correspondences& pairs, const MotionModel& model, const Matrix3& reference,
               const BallBounds& bounds);

  const SearchSpace& space() const override { return space_; }
  search::Cell root() const override { return search::root_cell(space_.root, pairs_); }
  std::size_t divide(const search::Cell& cell, search::Incumbent& incumbent,
                     std::vector<search::Cell>& parts) const override;

 private:
  bool is_planar() const { return space_.model.motion == Motion::axis; }
  void contract(search::Cell& cell, double cutoff) const;
  std::size_t bound(search::Cell& cell, const search::PairColumns<double>& columns,
                    search::Incumbent& incumbent) const;

  SearchSpace space_;
  Correspondences pairs_;
  BallBounds bounds_;
  double pad_ = 0.0;
};

}  // namespace certalign::solvers
