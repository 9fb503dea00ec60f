#include "engine/teach/run_timeline.hpp"

#include <cmath>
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

}  // namespace certalign::teach
