#pragma once

#include <cstdint>
#include <vector>

#include "engine/synthetic/scene.hpp"

namespace certalign::synthetic {

/// A scene, and the stations from which a surveyor would scan it, in the order of the walk.
struct Site {
  Scenery scene;
  std::vector<Scanner> stations;
};

/// A corridor along x with an office on either side of each bay, in metres. The offices are copies
/// of each other but for three loose things; the corridor's clutter never repeats. Each bay has
/// five stations: in the corridor, and in each doorway and office.
Site office_floor(std::size_t bays, std::uint64_t seed);

}  // namespace certalign::synthetic
