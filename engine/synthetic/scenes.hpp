#pragma once

#include "engine/synthetic/scene.hpp"

namespace certalign {

// The demos' scenes, in metres, each about the origin.

/// A furnished living room, 6 by 5, with no ceiling.
Scene room_scene();

/// A room that looks the same after half a turn.
Scene twin_room_scene();

/// A toy elephant, 0.3 long, that faces x.
Scene elephant_scene();

/// A street along x, 120 long, with houses, cars, trees and lamps.
Scene street_scene();

}  // namespace certalign
