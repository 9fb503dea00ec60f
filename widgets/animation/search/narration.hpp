#pragma once

#include <QString>
#include <functional>

#include "engine/run/report.hpp"
#include "engine/teach/run_timeline.hpp"
#include "widgets/animation/canvas.hpp"
#include "widgets/animation/search/search_instant.hpp"

namespace certalign::widgets {

/// Each cell as a dot at its lower bound, and the gap as a bar, both by how far they lie below the
/// best cost. The scale is logarithmic, so the last hundredth of a pair is as wide as the first
/// hundred.
void paint_lower_bounds(const Canvas& canvas, const QRectF& rect, const SearchInstant& now);

/// "899.13". Costs differ only in their last digits.
QString cost_label(double pairs);

/// The captions of a timeline, each left up long enough to be read. `zoom_at` is the camera's
/// magnification. Only a report can say that anything was proved, and there is none during a run.
teach::Keyframes<QString> narration_of(const teach::RunTimeline& timeline, const Report* report,
                                       const std::function<double(double)>& zoom_at);

}  // namespace certalign::widgets
