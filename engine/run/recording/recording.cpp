#include "engine/run/recording/recording.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <ranges>
#include <span>
#include <utility>

namespace certalign::inline run {
namespace {

bool is_unsettled(const CellRecord& cell) {
  return cell.fate == CellFate::open || cell.fate == CellFate::contracted;
}

}  // namespace

StandIns::StandIns(std::span<const CellRecord> shown) {
  for (const CellRecord& cell : shown) {
    if (is_unsettled(cell)) {
      stand_ins_[cell.id] = {.record = cell};
      stand_in_of_[cell.id] = cell.id;
    }
  }
}

std::vector<CellRecord> StandIns::closed_by(std::span<const CellRecord> cells) {
  for (const CellRecord& cell : cells) {
    if (const auto parent = stand_in_of_.find(cell.parent);
        is_unsettled(cell) && parent != stand_in_of_.end()) {
      const std::uint64_t stand_in = parent->second;
      stand_ins_[stand_in].open_parts += stand_in_of_.emplace(cell.id, stand_in).second ? 1 : 0;
    }
  }
  std::vector<CellRecord> closed;
  for (const CellRecord& cell : cells) {
    const auto settled = stand_in_of_.find(cell.id);
    if (is_unsettled(cell) || settled == stand_in_of_.end()) {
      continue;
    }
    StandIn& stand_in = stand_ins_[settled->second];
    if (--stand_in.open_parts == 0) {
      const bool is_own_fate = settled->second == cell.id && cell.fate != CellFate::split;
      stand_in.record.fate = is_own_fate ? cell.fate : CellFate::pruned_by_children;
      closed.push_back(stand_in.record);
    }
    stand_in_of_.erase(settled);
  }
  return closed;
}

namespace {

struct LogEntry {
  Step step = 0;
  double seconds = 0.0;
  std::shared_ptr<const Event> event;  ///< Shared, so that readers replay outside the lock.
  std::size_t bytes = 0;               ///< Zero for an event that is never downsampled.
  std::uint64_t number = 0;            ///< Among the events of its kind.
  bool is_best_pose = false;
};

/// The memory that downsampling an event would free. Zero if later states depend on the event.
std::size_t thinnable_bytes(const Event& event) {
  constexpr std::size_t fixed = sizeof(LogEntry) + sizeof(Event) + 32;
  return std::visit(
      Overloaded{[](const FractionEvent&) { return fixed; }, [](const PoseEvent&) { return fixed; },
                 [](const BoundEvent&) { return fixed; },
                 [](const CliqueEvent& clique) { return fixed + 4 * clique.pairs.size(); },
                 [](const SampleEvent& sample) { return fixed + 4 * sample.pairs.size(); },
                 [](const WeightsEvent& round) {
                   return fixed + 4 * (round.weights.size() + round.loss_curve.size());
                 },
                 [](const SpectrumEvent& found) { return fixed + 8 * found.eigenvalues.size(); },
                 [](const auto&) { return std::size_t{0}; }},
      event);
}

}  // namespace

struct Recording::Log {
  RecordingLimits limits;
  std::vector<LogEntry> entries;
  History history;
  Step last_step = 0;
  int edition = 0;
  std::uint64_t stride = 2;
  std::array<std::uint64_t, std::variant_size_v<Event>> counts{};
  std::size_t thinnable = 0;
  std::size_t thinnable_floor = 0;  ///< What the last downsampling had to leave.
  std::size_t cell_records = 0;
  std::optional<StandIns> stand_ins;  ///< Once at the limit.
  bool cells_downsampled = false;

  std::vector<CellRecord> cells_so_far() const {
    SolverState state;
    for (const LogEntry& entry : entries) {
      state.apply(*entry.event);
    }
    return state.cells;
  }

  void add_cells(std::span<const CellRecord> cells, bool downsampled, double seconds) {
    CellsEvent kept;
    if (!stand_ins && cell_records + cells.size() <= limits.cells) {
      kept.cells.assign(cells.begin(), cells.end());
    } else {
      if (!stand_ins) {
        stand_ins.emplace(cells_so_far());
      }
      kept.cells = stand_ins->closed_by(cells);
    }
    kept.downsampled = cells_downsampled || downsampled || kept.cells.size() < cells.size();
    cell_records += kept.cells.size();
    if (std::exchange(cells_downsampled, kept.downsampled) != kept.downsampled ||
        !kept.cells.empty()) {
      add(std::move(kept), seconds);
    }
  }

  /// Of each kind it keeps the newest event, and those whose number is a multiple of a stride that
  /// doubles. So early and late parts of the run stay equally dense.
  void downsample() {
    while (drop_off_stride() > limits.bytes * 3 / 4 && stride < last_step) {
      stride *= 2;
    }
    thinnable_floor = thinnable;
    ++edition;
  }

  std::size_t drop_off_stride() {
    std::array<bool, std::variant_size_v<Event>> has_newest{};
    bool has_best_pose = false;
    for (LogEntry& entry : std::views::reverse(entries)) {
      const bool is_newest = !std::exchange(has_newest[entry.event->index()], true);
      const bool is_winner = entry.is_best_pose && !std::exchange(has_best_pose, true);
      if (entry.bytes > 0 && entry.number % stride != 0 && !is_newest && !is_winner) {
        thinnable -= entry.bytes;
        entry.event.reset();
      }
    }
    std::erase_if(entries, [](const LogEntry& entry) { return !entry.event; });
    return thinnable;
  }

  void add(Event event, double seconds) {
    history.apply(event, ++last_step, std::max(seconds, history.seconds));
    if (std::holds_alternative<SearchSpaceEvent>(event)) {
      stand_ins.reset();  // A new search numbers its cells afresh.
    }
    const auto* pose = std::get_if<PoseEvent>(&event);
    LogEntry entry{.step = last_step,
                   .seconds = history.seconds,
                   .bytes = thinnable_bytes(event),
                   .number = counts[event.index()]++,
                   .is_best_pose = pose != nullptr && pose->cost == history.newest.best->cost};
    if (auto* bound = std::get_if<BoundEvent>(&event)) {
      // The highest bound so far, which then survives the downsampling of the event that proved it.
      *bound = history.newest.bound;
    }
    entry.event = std::make_shared<const Event>(std::move(event));
    thinnable += entry.bytes;
    entries.push_back(std::move(entry));
    if (thinnable > std::max(limits.bytes, thinnable_floor + thinnable_floor / 4)) {
      downsample();
    }
  }

  /// A search reports a whole round of cells at once. Its first divisions become a step each, so
  /// that they can be followed, and the pieces then grow.
  void add_in_pieces(const CellsEvent& event, double seconds) {
    std::span<const CellRecord> rest = event.cells;
    do {
      const std::size_t least =
          event.downsampled ? rest.size() : std::min(1 + cell_records / 10, rest.size());
      const auto cut = std::ranges::find(rest.subspan(least), CellFate::split, &CellRecord::fate);
      add_cells({rest.begin(), cut}, event.downsampled, seconds);
      rest = {cut, rest.end()};
    } while (!rest.empty());
  }

  auto first_after(Step step) const {
    return std::ranges::upper_bound(entries, step, {}, &LogEntry::step);
  }

  double seconds_at(Step step) const {
    if (step >= last_step) {
      return history.seconds;
    }
    const auto next = first_after(step);
    return next == entries.begin() ? 0.0 : std::prev(next)->seconds;
  }
};

Recording::Recording(RecordingLimits limits) : log_(std::make_unique<Log>()) {
  log_->limits = limits;
}

Recording::~Recording() = default;

void Recording::record(const Event& event) { record(event, clock_.seconds()); }

void Recording::record(const Event& event, double seconds) {
  const std::scoped_lock lock(mutex_);
  if (const auto* cells = std::get_if<CellsEvent>(&event)) {
    log_->add_in_pieces(*cells, seconds);
  } else {
    log_->add(event, seconds);
  }
}

Step Recording::last_step() const {
  const std::scoped_lock lock(mutex_);
  return log_->last_step;
}

Snapshot Recording::newest() const {
  const std::scoped_lock lock(mutex_);
  return log_->history.newest;
}

History Recording::history() const {
  const std::scoped_lock lock(mutex_);
  return log_->history;
}

bool Recording::downsampled() const {
  const std::scoped_lock lock(mutex_);
  return log_->edition > 0 || log_->cells_downsampled;
}

std::size_t Recording::bytes() const {
  const std::scoped_lock lock(mutex_);
  return log_->thinnable + log_->cell_records * sizeof(CellRecord);
}

Moment Recording::at(Step step) const {
  Moment moment;
  move(moment, step);
  return moment;
}

void Recording::move(Moment& moment, Step step) const {
  std::vector<LogEntry> between;
  {
    const std::scoped_lock lock(mutex_);
    step = std::min(step, log_->last_step);
    if (step < moment.step || moment.edition != log_->edition) {
      moment = {.edition = log_->edition};
    }
    between.assign(log_->first_after(moment.step), log_->first_after(step));
    moment.step = step;
    moment.seconds = log_->seconds_at(step);
  }
  for (const LogEntry& entry : between) {
    moment.snapshot.apply(*entry.event);
    moment.solver.apply(*entry.event);
  }
}

Step Recording::step_at(double seconds) const {
  const std::scoped_lock lock(mutex_);
  if (seconds >= log_->history.seconds) {
    return log_->last_step;
  }
  const auto next = std::ranges::upper_bound(log_->entries, seconds, {}, &LogEntry::seconds);
  return next == log_->entries.begin() ? 0 : std::prev(next)->step;
}

double Recording::seconds_at(Step step) const {
  const std::scoped_lock lock(mutex_);
  return log_->seconds_at(step);
}

std::vector<RecordedEvent> Recording::events_after(Step step) const {
  const std::scoped_lock lock(mutex_);
  std::vector<RecordedEvent> kept;
  for (auto entry = log_->first_after(step); entry != log_->entries.end(); ++entry) {
    kept.push_back({.step = entry->step, .event = entry->event});
  }
  return kept;
}

std::vector<Step> Recording::steps() const {
  const std::scoped_lock lock(mutex_);
  std::vector<Step> kept;
  for (const LogEntry& entry : log_->entries) {
    if (!std::holds_alternative<FractionEvent>(*entry.event)) {
      kept.push_back(entry.step);
    }
  }
  return kept;
}

}  // namespace certalign::inline run
