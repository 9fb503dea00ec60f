#pragma once

#include "engine/run/report.hpp"
#include "engine/teach/run_timeline.hpp"
#include "widgets/animation/animation.hpp"
#include "widgets/animation/models.hpp"

namespace certalign::widgets {

/// A solver's own run: the pairs, the cells in their two spaces, the scene, and the gap.
/// The timeline must have a problem. `report` is null while the run goes on.
SharedAnimation search_animation(teach::RunTimeline timeline, SharedModels models,
                                 const Report* report);

}  // namespace certalign::widgets
