#pragma once

#include <cstdint>
#include <vector>

#include "engine/geometry/cloud.hpp"
#include "engine/run/run_control.hpp"

namespace certalign::measure {

/// A mesh's faces, wound alike within each connected piece. A closed piece faces outward, or into
/// its cavity if it lies inside another. An open one faces `up` if that is given, and else the way
/// that most of it does in the file.
struct OrientedMesh {
  struct Face {
    Triangle corners;
    std::uint8_t rim =
        0;  ///< Bit i is set if no other face has the edge from corner i to the next.
  };

  std::vector<Face> faces;
  bool is_closed = true;
  std::size_t turned = 0;  ///< The faces that the file has the other way round.
};

/// Corners at one place are one, as STL repeats them. Stop throws Cancelled.
OrientedMesh oriented(const Cloud& mesh, const std::optional<Vector3>& up,
                      const RunControl& control);

}  // namespace certalign::measure
