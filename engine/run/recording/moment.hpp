#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/run/events.hpp"
#include "engine/run/recording/snapshot.hpp"

namespace certalign::inline run {

/// A place in a run: the number of events so far, where a batch of cells may count as several.
using Step = std::uint64_t;

struct HistorySample {
  Step step = 0;
  double seconds = 0.0;
  std::optional<double> cost;  ///< The best so far.
  BoundEvent bound;
};

struct StageStart {
  Step step = 0;
  double seconds = 0.0;
  std::string name;
};

/// How the best cost and the lower bound moved in the newest solve, in a bounded number of samples.
struct History {
  std::vector<HistorySample> samples;
  std::vector<StageStart> stages;  ///< Of the whole run.
  double solve_began = 0.0;
  double seconds = 0.0;  ///< Of the newest event.
  Snapshot newest;

  void apply(const Event& event, Step step, double at_seconds);
};

/// What a solver has reported about its inner state since the solve began.
struct SolverState {
  PairList ruled_out;  ///< In the order in which they went.
  PairList clique;
  std::optional<SearchSpace> space;
  std::vector<CellRecord> cells;  ///< The newest record of each, in order of first report.
  std::unordered_map<std::uint64_t, std::size_t> cell_places;  ///< From an id to its index.
  bool cells_downsampled = false;
  std::optional<WeightsEvent> weights;
  std::vector<std::vector<float>> earlier_loss_curves;  ///< The newest few, oldest first.
  std::vector<VotesEvent> votes;                        ///< The newest of each quantity.
  std::vector<SampleEvent> samples;                     ///< The newest few, oldest first.
  std::optional<SpectrumEvent> spectrum;
  PairList just_chosen;  ///< The sample or clique, if that was the very last event.

  void apply(const Event& event);
  const CellRecord* cell(std::uint64_t id) const;
};

/// Everything that can be drawn of a run at one step.
struct Moment {
  Step step = 0;
  double seconds = 0.0;
  Snapshot snapshot;
  SolverState solver;
  int edition = 0;  ///< How often the recording had been downsampled when this was made.
};

}  // namespace certalign::inline run
