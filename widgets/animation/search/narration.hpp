#pragma once

#include <QString>
#include <functional>

#include "engine/run/report.hpp"
#include "engine/teach/run_timeline.hpp"

namespace certalign::widgets {

/// The captions of a timeline, each left up long enough to be read. `zoom_at` is the camera's
/// magnification. Only a report can say that anything was proved, and there is none during a run.
teach::Keyframes<QString> narration_of(const teach::RunTimeline& timeline, const Report* report,
                                       const std::function<double(double)>& zoom_at);

}  // namespace certalign::widgets
