#include "engine/search/proof_state.hpp"

#include <algorithm>
#include <utility>

#include "engine/base/text.hpp"

namespace certalign::search {

ProofState::ProofState(const Correspondences& pairs, const ProofGoal& goal, RunControl control)
    : pairs_(&pairs),
      goal_(goal),
      control_(std::move(control)),
      incumbent_(pairs, goal.model, goal.tolerance, goal.floor),
      score_bound_(static_cast<double>(pairs.size())),
      progress_{.pairs_in_play = pairs.size()} {}

void ProofState::spend(std::size_t work) const {
  constexpr double work_per_bound = 2.0;
  control_.spend(work_per_bound * static_cast<double>(work));
}

void ProofState::adopt(const ScoredPose& pose) {
  if (incumbent_.adopt(pose)) {
    control_.report(PoseEvent{.pose = pose.pose});
  }
}

void ProofState::limit_score(double bound) {
  score_bound_ = std::min(score_bound_, std::max(bound, incumbent_.cutoff()));
}

bool ProofState::should_end() const {
  return is_proved() || (goal_.floor > 0.0 && incumbent_.best().score > goal_.floor) ||
         control_.should_stop();
}

double ProofState::cost_of(double score) const {
  return std::max(0.0, static_cast<double>(pairs_->size()) - score);
}

void ProofState::report_bound() {
  progress_.lower_bound = cost_of(score_bound_);
  if (is_proved()) {
    progress_.cells_open = 0;
    progress_.space_left = 0.0;
  }
  control_.report(progress_);
}

void ProofState::report_cells(std::vector<CellRecord> cells, bool downsampled) const {
  for (CellRecord& cell : cells) {
    cell.lower_bound = cost_of(cell.lower_bound);
  }
  control_.report(CellsEvent{.cells = std::move(cells), .downsampled = downsampled});
}

std::string ProofState::limits_text() const {
  std::string text;
  if (goal_.model.motion == Motion::similarity) {
    text = " with a scale from " + exact_text(goal_.model.scales().least) + " to " +
           exact_text(goal_.model.scales().most);
  }
  if (partial_) {
    text += " that leaves the centroids within " + exact_text(partial_->longest_translation) +
            " thresholds of each other";
  }
  return text;
}

Solution ProofState::solution() const {
  Solution solution{
      .pose = incumbent_.best().pose,
      .status = is_proved() ? Status::optimal : Status::stopped,
      .certificate =
          Certificate{.claim = "No pose of the motion '" +
                               std::string(name_of(goal_.model.motion)) + "'" + limits_text() +
                               " has a truncated least-squares cost below the bound on these " +
                               counted(pairs_->size(), "correspondence") + ".",
                      .value = cost_of(incumbent_.best().score),
                      .bound = cost_of(partial_ ? partial_->score_bound : score_bound_),
                      .bounds_cost = !partial_},
      .figures = {{.name = "cells",
                   .help = "How many cells of poses were bounded.",
                   .value = static_cast<double>(progress_.cells_visited)}},
      .first_pose_seconds = first_pose_seconds_};
  if (!limits_text().empty()) {
    solution.notes.push_back("The proof covers every pose" + limits_text() + ".");
  }
  if (goal_.model.motion == Motion::similarity) {
    const ScaleRange scales = goal_.model.scales();
    solution.figures.push_back(
        {"least_scale", "The least scale that the proof covers.", scales.least});
    solution.figures.push_back(
        {"most_scale", "The greatest scale that the proof covers.", scales.most});
    if (scales.least < scales.most &&
        (solution.pose.scale == scales.least || solution.pose.scale == scales.most)) {
      solution.notes.emplace_back("The best scale lies at an end of that range. Try a wider one.");
    }
  }
  if (partial_) {
    solution.status = Status::unproven;
    solution.notes.emplace_back(
        "The lines and planes leave longer translations open, so a pose farther away may cost "
        "less.");
  } else if (!is_proved() && !control_.should_stop()) {
    solution.status = Status::unproven;
    solution.notes.emplace_back(
        "Rounding keeps the gap from closing to the tolerance. Raise the tolerance or the "
        "threshold.");
  }
  return solution;
}

}  // namespace certalign::search
