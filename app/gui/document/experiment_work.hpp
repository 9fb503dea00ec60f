#pragma once

#include <memory>
#include <optional>

#include "app/gui/document/work.hpp"
#include "engine/experiment/ranking.hpp"

namespace certalign::gui {

/// An experiment as far as it has been run. Copies are cheap.
struct ExperimentWork {
  std::shared_ptr<const experiment::RankedResults> ranked;  ///< Null if there is none.
  std::optional<Work> pair;  ///< Its one problem, if that is in no files as it stands.
};

/// Without the edits to its correspondences, or a pose that was set by hand.
experiment::Problem problem_of(const Work& work);
/// Whether its clouds and correspondences are just what some files hold.
bool is_in_files(const Work& work);
/// Whether the work is on the whole of the problem's files.
bool is_on_files_of(const Work& work, const experiment::Problem& problem);

/// The work with the trial's settings, and with nothing else that would change its result.
Work with_settings_of(Work work, const experiment::Results& results,
                      const experiment::Trial& trial);

/// Reads or generates the trial's problem. Throws what the readers do.
Work work_of_trial(const ExperimentWork& from, const experiment::Trial& trial,
                   const RunControl& control);

}  // namespace certalign::gui
