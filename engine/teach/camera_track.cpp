#include "engine/teach/camera_track.hpp"

#include <cmath>
#include <numbers>

#include "engine/geometry/statistics.hpp"

namespace certalign::teach {
namespace {

constexpr double seconds_between_keys = 0.2;
constexpr int smoothing_passes = 14;

/// Takes in most of the cells that are open around that time. A few far stragglers are left out,
/// or they would keep the work itself a speck.
std::optional<Focus> focus_on_cells(const RunTimeline& timeline, Half half, double time) {
  std::vector<Box3> boxes;
  for (const CellLife& cell : timeline.cells) {
    if (cell.born <= time && cell.ended > std::max(time - seconds_between_keys, cell.born)) {
      boxes.push_back(box_of(cell.record.box, half));
    }
  }
  if (boxes.empty()) {
    return std::nullopt;
  }
  Focus focus;
  std::vector<double> values(boxes.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(boxes, values.begin(), [=](const Box3& b) { return b.center()[axis]; });
    focus.centre[axis] = 0.5 * (quantile(values, 0.25) + quantile(values, 0.75));
  }
  std::ranges::transform(boxes, values.begin(), [&focus](const Box3& box) {
    return ((box.center() - focus.centre).cwiseAbs() + 0.5 * box.sizes()).norm();
  });
  focus.radius = 1.1 * quantile(values, 0.85);
  return focus;
}

/// The closer view has the greater say in the centre, which keeps it in sight all the way.
Focus focus_between(const Focus& first, const Focus& second, double share) {
  const double gradient = share / second.radius;
  return {.centre = first.centre + gradient / (gradient + (1.0 - share) / first.radius) *
                                       (second.centre - first.centre),
          .radius = first.radius * std::pow(second.radius / first.radius, share)};
}

void smooth_keys(std::vector<Focus>& keys) {
  for (int pass = 0; pass < smoothing_passes; ++pass) {
    const std::vector<Focus> rough = keys;
    for (std::size_t key = 1; key + 1 < keys.size(); ++key) {
      keys[key] =
          focus_between(focus_between(rough[key - 1], rough[key + 1], 0.5), rough[key], 0.4);
    }
  }
}

}  // namespace

Box3 box_of(const PoseBox& cell, Half half) {
  return half == Half::rotation
             ? Box3(cell.rotation - cell.rotation_half, cell.rotation + cell.rotation_half)
             : Box3(cell.translation - cell.translation_half,
                    cell.translation + cell.translation_half);
}

CameraTrack::CameraTrack(const RunTimeline& timeline, Half half)
    : start_(timeline.space.value().from), closing_(timeline.closing) {
  const Box3 root = box_of(timeline.space->value.root, half);
  whole_ = {.centre = root.center(),
            .radius = half == Half::rotation ? std::numbers::pi : 0.5 * root.sizes().norm()};
  keys_ = {whole_};
  const auto count = static_cast<int>((timeline.length - start_) / seconds_between_keys) + 1;
  for (int key = 1; key <= count && !root.sizes().isZero(0.0); ++key) {
    Focus focus =
        focus_on_cells(timeline, half, start_ + key * seconds_between_keys).value_or(keys_.back());
    focus.radius = std::clamp(focus.radius, 1e-9 * whole_.radius, whole_.radius);
    // A view that is nearly whole stays on the whole's middle.
    const double wholeness = std::clamp(2.0 * focus.radius / whole_.radius - 1.0, 0.0, 1.0);
    focus.centre += wholeness * (whole_.centre - focus.centre);
    keys_.push_back(focus);
  }
  smooth_keys(keys_);
}

Focus CameraTrack::at(double time) const {
  const double back = std::clamp((time - closing_) / (0.8 * Schedule::closing_seconds), 0.0, 1.0);
  return focus_between(following(time), whole_, back * back * (3.0 - 2.0 * back));
}

Focus CameraTrack::following(double time) const {
  const double place = std::clamp((time - start_) / seconds_between_keys, 0.0,
                                  static_cast<double>(keys_.size() - 1));
  const auto key = static_cast<std::size_t>(place);
  return focus_between(keys_[key], keys_[std::min(key + 1, keys_.size() - 1)],
                       place - static_cast<double>(key));
}

}  // namespace certalign::teach
