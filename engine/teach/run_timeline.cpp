#include "engine/teach/run_timeline.hpp"

#include <cmath>
#include <numbers>
#include <unordered_map>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/statistics.hpp"

namespace certalign::teach {
namespace {

constexpr std::size_t most_pairs_drawn = 300;
constexpr double seconds_between_tests = 0.7;

class TimelineWriter {
 public:
  void add(const std::shared_ptr<const Event>& event, double from, double to) {
    from_ = from;
    to_ = to;
    std::visit(Overloaded{[this](const ProblemEvent& problem) { begin(problem); },
                          [this](const PoseEvent& pose) { add_pose(pose); },
                          [this](const BoundEvent& bound) { add_bound(bound); },
                          [this](const RuledOutEvent& gone) { rule_out(gone.pairs); },
                          [this](const SearchSpaceEvent& began) { begin_search(began.space); },
                          [this](const CellsEvent& cells) { add_cells(cells); },
                          [&](const auto&) {
                            if (to > from) {
                              timeline_.remarks.push_back({from, to, event});
                            }
                          }},
               *event);
  }

  RunTimeline finish() && {
    choose_tested();
    for (const PairIndex pair : timeline_.drawn) {
      timeline_.fades.push_back(std::min(ruled_out_at_[pair], last_chance_of(pair)));
    }
    return std::move(timeline_);
  }

 private:
  /// The items of one event take their turns within its time.
  double time_of(std::size_t item, std::size_t items) const {
    return std::lerp(from_, to_, static_cast<double>(item) / static_cast<double>(items));
  }

  void begin(const ProblemEvent& problem) {
    timeline_ = {.problem = problem,
                 .drawn = sample_indices(problem.pairs->size(), most_pairs_drawn)};
    ruled_out_at_.assign(problem.pairs->size(), never);
  }

  void begin_search(const SearchSpace& space) {
    timeline_.space = {from_, to_, space};
    timeline_.cells.clear();
    places_.clear();
  }

  void add_pose(const PoseEvent& pose) {
    timeline_.poses.push_back({from_, to_, pose});
    if (timeline_.best.empty() || pose.cost < timeline_.best.back().value.cost) {
      timeline_.best.push_back(timeline_.poses.back());
    }
  }

  void add_bound(const BoundEvent& bound) {
    timeline_.bounds.push_back({from_, to_, bound});
    if (bound.space_left > 0.0 || bound.cells_open > 0) {
      return;
    }
    // A search that has proved its pose does not report its last cells.
    for (CellLife& cell : timeline_.cells) {
      if (cell.ended == never) {
        cell.ended = from_;
        cell.end_seconds = to_ - from_;
      }
    }
  }

  void rule_out(const PairList& pairs) {
    for (std::size_t place = 0; place < pairs.size(); ++place) {
      ruled_out_at_.at(pairs[place]) = time_of(place, pairs.size());
    }
    const std::size_t before = timeline_.ruled_out.empty() ? 0 : timeline_.ruled_out.back().value;
    timeline_.ruled_out.push_back({from_, to_, before + pairs.size()});
  }

  CellLife& life_of(const CellRecord& record, double time, double seconds) {
    const auto [place, is_new] = places_.try_emplace(record.id, timeline_.cells.size());
    if (is_new) {
      CellLife life{.centre = timeline_.space->value.pose_at(record.box),
                    .born = timeline_.cells.empty() ? timeline_.space->from : time,
                    .birth_seconds = seconds};
      if (const auto parent = places_.find(record.parent); parent != places_.end()) {
        life.parent = parent->second;
        life.born = std::min(time, timeline_.cells[parent->second].ended);
      }
      timeline_.cells.push_back(life);
    }
    return timeline_.cells[place->second];
  }

  void add_cells(const CellsEvent& event) {
    timeline_.is_abridged = timeline_.is_abridged || event.downsampled;
    const auto splits = std::ranges::count(event.cells, CellFate::split, &CellRecord::fate);
    const double seconds = (to_ - from_) / std::max(static_cast<double>(splits), 1.0);
    for (std::size_t place = 0; place < event.cells.size() && timeline_.space; ++place) {
      const CellRecord& record = event.cells[place];
      const double time = time_of(place, event.cells.size());
      const bool is_new = !places_.contains(record.id);
      CellLife& life = life_of(record, time, seconds);
      life.record = record;
      if (record.fate != CellFate::open && record.fate != CellFate::contracted) {
        life.ended = is_new ? life.born : time;
        life.end_seconds = seconds;
      }
    }
  }

  /// The two parts of a slow division are tested one after the other.
  void choose_tested() {
    double free_from = 0.0;
    for (std::size_t place = 1; place < timeline_.cells.size(); ++place) {
      const CellLife& cell = timeline_.cells[place];
      const double from = std::max(cell.born, free_from);
      if (from <= cell.born + 0.6 * cell.birth_seconds) {
        free_from = from + std::max(seconds_between_tests, 0.5 * cell.birth_seconds);
        timeline_.tested.push_back({from, free_from, place});
      }
    }
  }

  double last_chance_of(PairIndex pair) const {
    const Correspondences& pairs = *timeline_.problem.pairs;
    double last = timeline_.cells.empty() ? never : timeline_.cells.front().born;
    for (const CellLife& cell : timeline_.cells) {
      if (cell.ended > last && std::sqrt(squared_residual(pairs, pair, cell.centre)) <=
                                   pairs.bound(pair, timeline_.problem.threshold) +
                                       timeline_.reach_of(cell, pairs.source[pair]).radius) {
        last = cell.ended;
      }
    }
    return last;
  }

  RunTimeline timeline_;
  std::vector<double> ruled_out_at_;
  std::unordered_map<std::uint64_t, std::size_t> places_;
  double from_ = 0.0;
  double to_ = 0.0;
};

}  // namespace

Reach RunTimeline::reach_of(const CellLife& cell, const Vector3& source_point) const {
  const SearchSpace& searched = space.value().value;
  Vector3 lever = source_point - searched.source_pivot;
  if (searched.model.motion == Motion::axis) {
    lever = lever.cross(searched.model.axis);
  }
  const PoseBox& box = cell.record.box;
  const double swing = std::min(box.rotation_half.norm(), 2.0) + std::expm1(box.log_scale_half);
  return {.centre = cell.centre(source_point),
          .radius = swing * cell.centre.scale * lever.norm() + box.translation_half.norm()};
}

RunTimeline timeline_of(const Recording& recording, const Schedule& schedule) {
  TimelineWriter writer;
  const std::vector<Step>& steps = schedule.steps();
  for (const RecordedEvent& recorded : recording.events_after(0)) {
    const auto step = std::ranges::lower_bound(steps, recorded.step);
    if (step != steps.end() && *step == recorded.step) {
      const auto end = schedule.ends().begin() + (step - steps.begin());
      writer.add(recorded.event, step == steps.begin() ? 0.0 : end[-1], *end);
    }
  }
  RunTimeline timeline = std::move(writer).finish();
  timeline.length = schedule.length();
  timeline.closing = schedule.is_closed() ? timeline.length - Schedule::closing_seconds : never;
  return timeline;
}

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
