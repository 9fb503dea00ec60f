#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/teach/schedule.hpp"

namespace certalign::teach {

/// Something that takes from `from` to `to` on the viewer's clock.
template <typename Value>
struct Keyframe {
  double from = 0.0;
  double to = 0.0;
  Value value;
};

/// In the order of their beginnings.
template <typename Value>
using Keyframes = std::vector<Keyframe<Value>>;

/// The last keyframe to have begun before this time, or null.
template <typename Value>
const Keyframe<Value>* keyframe_at(const Keyframes<Value>& keyframes, double time) {
  const auto next = std::ranges::lower_bound(keyframes, time, {}, &Keyframe<Value>::from);
  return next == keyframes.begin() ? nullptr : &*std::prev(next);
}

struct CellLife {
  CellRecord record;  ///< With the fate that it met in the end.
  Pose centre;
  std::optional<std::size_t> parent;
  double born = 0.0;
  double ended = never;
  double birth_seconds = 0.0;  ///< The time that its division was given.
  double end_seconds = 0.0;

  bool is_open_at(double time) const { return born <= time && time < ended; }
};

/// A ball that holds a source point under every pose of a cell.
struct Reach {
  Vector3 centre;
  double radius = 0.0;
};

/// One solve, laid out on a Schedule's clock, so that any instant can be drawn by itself.
struct RunTimeline {
  ProblemEvent problem;  ///< Its pairs are null until a solve begins.
  double length = 0.0;
  double closing = never;

  Keyframes<PoseEvent> poses;
  Keyframes<PoseEvent> best;
  Keyframes<BoundEvent> bounds;
  Keyframes<std::size_t> ruled_out;  ///< How many pairs in all.
  /// The cliques, samples, weights, votes and spectra that were given time.
  Keyframes<std::shared_ptr<const Event>> remarks;

  std::optional<Keyframe<SearchSpace>> space;
  std::vector<CellLife> cells;
  Keyframes<std::size_t> tested;  ///< Some of the cells, far enough apart in time to be followed.
  bool is_abridged = false;

  PairList drawn;  ///< An even sample of the pairs.
  /// For each of those, from when no pose that is still open has it as an inlier.
  std::vector<double> fades;

  Reach reach_of(const CellLife& cell, const Vector3& source_point) const;
};

/// Slow for a long search.
RunTimeline timeline_of(const Recording& recording, const Schedule& schedule);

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
