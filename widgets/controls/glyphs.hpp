#pragma once

#include <QIcon>
#include <cstdint>

namespace certalign::widgets {

enum class Glyph : std::uint8_t {
  open,
  swap,
  play,
  pause,
  step,
  step_back,
  to_start,
  to_end,
  stop,
  watch,
  experiment,
  close,
  folded,
  unfolded,
  deviation,
  section,
  clipping_box,
  orthographic,
  weakest,
  ruler,
  pick,
  move,
  turn,
  lasso,
  box
};

/// A line icon that is sharp at any pixel ratio. It has the palette's text colour unless given one.
QIcon glyph_icon(Glyph glyph, const QColor& colour = {});

}  // namespace certalign::widgets
