#pragma once

#include "widgets/animation/canvas.hpp"
#include "widgets/animation/search/search_instant.hpp"

namespace certalign::widgets {

/// Draws each cell's interval of scales on a logarithmic line, the narrower ones lower down.
void paint_scales(const Canvas& canvas, const QRectF& rect, const SearchInstant& now);

}  // namespace certalign::widgets
