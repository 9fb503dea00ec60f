#pragma once

namespace certalign::bench {

/// Prints what a frame of a watched search costs, for three demos.
void time_animation_view();

}  // namespace certalign::bench
