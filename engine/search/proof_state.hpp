#pragma once

#include <string>
#include <vector>

#include "engine/run/run_control.hpp"
#include "engine/run/solution.hpp"
#include "engine/search/incumbent.hpp"

namespace certalign::search {

struct ProofGoal {
  MotionModel model;
  double tolerance = 0.01;
  /// If positive, the only question is whether any pose scores more: the first that does ends it.
  double floor = 0.0;
};

/// What a proof has established so far: the best pose, and a score that no pose exceeds.
/// The stages of a search advance it, and it tells the observer.
class ProofState {
 public:
  ProofState(const Correspondences& pairs, const ProofGoal& goal, RunControl control);

  const Correspondences& pairs() const { return *pairs_; }
  const ProofGoal& goal() const { return goal_; }
  const RunControl& control() const { return control_; }
  const Incumbent& incumbent() const { return incumbent_; }

  void adopt(const ScoredPose& pose);
  void mark_first_pose() { first_pose_seconds_ = clock_.seconds(); }
  /// Every pose that beats the cutoff scores at most `bound`.
  void limit_score(double bound);
  /// No pose whose translation is at most `length` scores more than `bound`. The solution states
  /// this if the search of all the poses proves nothing.
  void note_partial_proof(double length, double bound) { partial_ = {length, bound}; }
  /// Counts the work of cells, in correspondences bounded, against the control's budget.
  void spend(std::size_t work) const;
  double score_bound() const { return score_bound_; }

  bool is_proved() const { return score_bound_ <= incumbent_.cutoff(); }
  bool should_end() const;

  /// The counters that go out with each bound.
  BoundEvent& progress() { return progress_; }
  void report_bound();
  /// Reports cells whose bounds are still scores.
  void report_cells(std::vector<CellRecord> cells, bool downsampled) const;

  Solution solution() const;

 private:
  struct PartialProof {
    double longest_translation;
    double score_bound;
  };

  double cost_of(double score) const;
  /// "with a scale from 1 to 2", or nothing if the proof is about every pose of the motion.
  std::string limits_text() const;

  const Correspondences* pairs_;
  ProofGoal goal_;
  RunControl control_;
  Incumbent incumbent_;
  double score_bound_;
  BoundEvent progress_;
  Stopwatch clock_;
  std::optional<double> first_pose_seconds_;
  std::optional<PartialProof> partial_;
};

}  // namespace certalign::search
