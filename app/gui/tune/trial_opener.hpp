#pragma once

#include "app/gui/feature.hpp"
#include "widgets/experiment/experiment_view.hpp"

namespace certalign::gui {

/// Runs one trial of the experiment again in the 3D view, under a banner that leads back.
class TrialOpener : public Feature {
 public:
  TrialOpener(const Workbench& workbench, const widgets::ExperimentView& view, QAction& page);

  void open(const experiment::Trial& trial);

 private:
  bool is_open(const ExperimentWork& from, const experiment::Trial& trial) const;
  std::optional<LinkEnds> link_of(const experiment::Results& results,
                                  const experiment::Trial& trial) const;
  void take(const ExperimentWork& from, const experiment::Trial& trial, const Work& read);
  void run_on_open_work(const ExperimentWork& from, const experiment::Trial& trial);
  void run(const ExperimentWork& from, const experiment::Trial& trial);

  const widgets::ExperimentView& view_;
  QAction& page_;
  widgets::MessageBar* prompt_ = add_prompt("trial-prompt");
};

}  // namespace certalign::gui
