#include "engine/run/recording/history.hpp"

#include <algorithm>

namespace certalign::inline run {
namespace {

constexpr std::size_t most_history_samples = 2048;
constexpr std::size_t most_history_stages = 256;

/// Drops every other one of the samples that follow their predecessors soonest, which keeps the
/// rest spread over the run. The first and the last stay.
void downsample_samples(std::vector<HistorySample>& samples) {
  std::vector<double> waits;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    waits.push_back(samples[i].seconds - samples[i - 1].seconds);
  }
  std::vector<double> sorted = waits;
  std::ranges::sort(sorted);
  const double median = sorted[sorted.size() / 2];
  std::size_t kept = 1;
  bool dropped_previous = false;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    dropped_previous = !dropped_previous && i + 1 < samples.size() && waits[i - 1] <= median;
    if (!dropped_previous) {
      samples[kept++] = samples[i];
    }
  }
  samples.resize(kept);
}

}  // namespace

void History::apply(const Event& event, Step step, double at_seconds) {
  const bool improves = std::holds_alternative<PoseEvent>(event) &&
                        (!newest.best || std::get<PoseEvent>(event).cost < newest.best->cost);
  newest.apply(event);
  seconds = at_seconds;
  if (const auto* stage = std::get_if<StageEvent>(&event)) {
    if (stages.size() == most_history_stages) {
      stages.pop_back();
    }
    stages.push_back({.step = step, .seconds = seconds, .name = stage->name});
  } else if (std::holds_alternative<ProblemEvent>(event)) {
    samples.clear();
    solve_began = seconds;
  } else if (improves || std::holds_alternative<BoundEvent>(event)) {
    samples.push_back({.step = step,
                       .seconds = seconds,
                       .cost = newest.best ? std::optional(newest.best->cost) : std::nullopt,
                       .bound = newest.bound});
    if (samples.size() > most_history_samples) {
      downsample_samples(samples);
    }
  }
}

}  // namespace certalign::inline run
