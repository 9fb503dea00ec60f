#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <span>
#include <unordered_map>
#include <vector>

#include "engine/base/stopwatch.hpp"
#include "engine/run/events.hpp"
#include "engine/run/recording/moment.hpp"
#include "engine/run/recording/snapshot.hpp"

namespace certalign::inline run {

/// Once a recording takes no new cells, each open one that it has stands in for all its parts, and
/// stays open until the last of them is pruned. So the open cells still cover the open poses.
class StandIns {
 public:
  /// The newest record of each cell so far.
  explicit StandIns(std::span<const CellRecord> shown);

  /// Takes a division's records together, and gives those of the stand-ins that they close.
  std::vector<CellRecord> closed_by(std::span<const CellRecord> cells);

 private:
  struct StandIn {
    CellRecord record;
    std::size_t open_parts = 1;
  };

  std::unordered_map<std::uint64_t, StandIn> stand_ins_;
  std::unordered_map<std::uint64_t, std::uint64_t> stand_in_of_;  ///< For each open cell.
};

struct RecordingLimits {
  std::size_t bytes = std::size_t{16} << 20;  ///< For events that a later one supersedes.
  std::size_t cells = 60'000;
};

struct RecordedEvent {
  Step step = 0;
  std::shared_ptr<const Event> event;
};

/// One run's events with their times. One thread records while others read.
///
/// Memory is bounded: past the limits, superseded events are downsampled and new cells are left
/// out. The newest snapshot is always exact.
class Recording {
 public:
  explicit Recording(RecordingLimits limits = {});
  ~Recording();

  /// Stamps the event with the time since construction.
  void record(const Event& event);
  void record(const Event& event, double seconds);

  /// It is cheap: poll it to learn whether anything is new.
  Step last_step() const;
  Snapshot newest() const;
  History history() const;
  bool downsampled() const;
  std::size_t bytes() const;

  /// The state after a step.
  Moment at(Step step) const;
  /// Brings a moment of this recording to `step`. Going forward costs only the events between.
  void move(Moment& moment, Step step) const;

  Step step_at(double seconds) const;
  double seconds_at(Step step) const;
  /// Those that were kept.
  std::vector<RecordedEvent> events_after(Step step) const;
  /// The steps of the events that were kept, ascending, without mere reports of a fraction done.
  std::vector<Step> steps() const;

 private:
  struct Log;

  Stopwatch clock_;
  mutable std::mutex mutex_;
  std::unique_ptr<Log> log_;
};

}  // namespace certalign::inline run
