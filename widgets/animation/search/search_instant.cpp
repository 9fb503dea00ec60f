#include "widgets/animation/search/search_instant.hpp"

#include <cmath>
#include <numbers>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/search/search_coordinates.hpp"
#include "widgets/animation/canvas.hpp"

namespace certalign::widgets {
namespace {

/// However many cells come in a second, none changes faster than the eye can follow.
constexpr double briefest_change = 0.45;

std::optional<CellLook> look_of(const teach::CellLife& cell, std::size_t place, double time) {
  const bool is_split = cell.record.fate == CellFate::split;
  if (time < cell.born || (is_split && time > cell.ended) || (time == cell.born && cell.parent)) {
    return std::nullopt;
  }
  const double birth = std::max(cell.birth_seconds, briefest_change);
  CellLook look{.place = place,
                .parted = eased(time, cell.born, cell.born + 0.4 * birth),
                .luck = std::fmod(static_cast<double>(place) * std::numbers::phi, 1.0)};
  if (!is_split && time > cell.ended) {
    const double end = std::max(cell.end_seconds, briefest_change);
    look.dimmed = eased(time, cell.ended + 0.3 * end, cell.ended + 0.6 * end);
    look.gone = eased(time, cell.ended + end, cell.ended + end + briefest_change);
  }
  return look.gone < 1.0 ? std::optional(look) : std::nullopt;
}

/// Within a keyframe's time, on its way from the keyframe before.
template <typename Value, typename Number>
double gliding(const teach::Keyframes<Value>& keyframes, double time, double first, Number number) {
  const teach::Keyframe<Value>* keyframe = teach::keyframe_at(keyframes, time);
  if (keyframe == nullptr) {
    return first;
  }
  return std::lerp(keyframe == keyframes.data() ? first : number(keyframe[-1].value),
                   number(keyframe->value),
                   eased(time, keyframe->from, std::min(keyframe->to, keyframe->from + 1.0)));
}

}  // namespace

SearchInstant::SearchInstant(const teach::RunTimeline& told, double at)
    : timeline(told), time(std::min(at, told.length)) {
  double left = 0.0;
  for (std::size_t place = 0; place < timeline.cells.size(); ++place) {
    const teach::CellLife& cell = timeline.cells[place];
    if (const std::optional<CellLook> look = look_of(cell, place, time)) {
      cells.push_back(*look);
      if (look->dimmed == 0.0) {
        ++open_cells;
        left += search::share_of(cell.record.box, timeline.space->value.root);
      }
    }
  }
  share_left = timeline.cells.empty() || time < timeline.cells[0].born ? 1.0 : std::min(left, 1.0);
  best_cost = gliding(timeline.best, time, static_cast<double>(timeline.problem.pairs->size()),
                      [this](const PoseEvent& pose) { return in_pairs(pose.cost); });
  lower_bound = gliding(timeline.bounds, time, 0.0,
                        [this](const BoundEvent& bound) { return in_pairs(bound.lower_bound); });
  if (const auto* pose = teach::keyframe_at(timeline.best, time)) {
    best = pose->value.pose;
  }
  if (const auto* test = teach::keyframe_at(timeline.tested, time);
      test != nullptr && open_cells > 0) {
    tested = timeline.cells[test->value].record;
  }
}

double SearchInstant::in_pairs(double cost) const {
  return cost_in_pairs(cost, timeline.problem.threshold);
}

const teach::CellLife& SearchInstant::origin_of(const CellLook& look) const {
  return timeline.cells[timeline.cells[look.place].parent.value_or(look.place)];
}

}  // namespace certalign::widgets
