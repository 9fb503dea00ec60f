#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "app/gui/feature.hpp"
#include "engine/experiment/runner.hpp"

namespace certalign::gui {

/// Runs every other solver on the result's correspondences, and adds each to the document's runs.
class SolverComparison : public Feature {
 public:
  /// `show_runs` is called when a comparison begins.
  SolverComparison(const Workbench& workbench, std::function<void()> show_runs);

  QAction* action() const { return action_; }

 private:
  using Outcomes = std::vector<experiment::Outcome>;

  void compare_solvers();
  void take_outcomes();

  std::function<void()> show_runs_;
  QAction* action_ = nullptr;
  std::vector<std::string> solvers_;
  SharedRun compared_;
  int comparison_ = 0;
  std::shared_ptr<PartialResult<Outcomes>> outcomes_;
  std::size_t outcomes_taken_ = 0;
  QStringList refusals_;
};

}  // namespace certalign::gui
