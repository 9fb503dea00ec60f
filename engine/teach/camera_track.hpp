#pragma once

#include <cstdint>
#include <vector>

#include "engine/teach/run_timeline.hpp"

namespace certalign::teach {

/// One of the two boxes that make a cell.
enum class Half : std::uint8_t { rotation, translation };

Box3 box_of(const PoseBox& cell, Half half);

/// The part of a search space that is in view.
struct Focus {
  Vector3 centre = Vector3::Zero();
  double radius = 1.0;
};

/// A camera that follows a search's open cells down the scales, and never jumps.
/// At the close it goes back to the whole.
class CameraTrack {
 public:
  /// The timeline must have a space.
  CameraTrack(const RunTimeline& timeline, Half half);

  Focus at(double time) const;
  /// The view of the whole space.
  const Focus& whole() const { return whole_; }

 private:
  Focus following(double time) const;

  Focus whole_;
  double start_;
  double closing_;
  std::vector<Focus> keys_;
};

}  // namespace certalign::teach
