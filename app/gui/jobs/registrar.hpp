#pragma once

#include <memory>

#include "app/gui/document/work.hpp"
#include "engine/pipeline/pipeline.hpp"
#include "engine/run/report.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::gui {

inline constexpr const char* pinned_pairs_origin = "the matched correspondences of an earlier run";

/// Takes work through the pipeline, and keeps its stages for the next run. For one thread.
class Registrar {
 public:
  Report run(const Work& work, const RunControl& control);

 private:
  Report kept(pipeline::Registration registration);
  Report run_on(const std::shared_ptr<const Correspondences>& pairs, const Work& work,
                const RunControl& control);
  Report match_and_solve(const Work& work, const RunControl& control);
  std::shared_ptr<const Correspondences> unedited_pairs(const Work& work,
                                                        const RunControl& control);

  std::shared_ptr<const pipeline::StageResults> stages_;
};

}  // namespace certalign::gui
