#pragma once

#include <memory>

#include "app/gui/document/work.hpp"
#include "engine/run/report.hpp"

namespace certalign::gui {

/// A finished run: what went in, and what came out.
struct Run {
  int number = 0;  ///< From 1, as the Runs tab shows it.
  Work work;
  Report report;
};

using SharedRun = std::shared_ptr<const Run>;

/// All that was done on two clouds.
struct PairWork {
  Work work;
  std::vector<SharedRun> runs;
  SharedRun result;  ///< The run on show, or null.
};

inline PairWork pair_work_of(const Work& work, const std::vector<Run>& runs, int shown_run) {
  PairWork made{.work = work};
  for (const Run& run : runs) {
    made.runs.push_back(std::make_shared<const Run>(run));
    made.result = run.number == shown_run ? made.runs.back() : made.result;
  }
  return made;
}

}  // namespace certalign::gui
