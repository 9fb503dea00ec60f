#include "engine/run/recording/moment.hpp"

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

namespace {

template <typename Item>
void keep_newest(std::vector<Item>& items, const Item& item, std::size_t most) {
  if (items.size() == most) {
    items.erase(items.begin());
  }
  items.push_back(item);
}

void merge_cells(SolverState& state, const CellsEvent& event) {
  state.cells_downsampled = state.cells_downsampled || event.downsampled;
  for (const CellRecord& cell : event.cells) {
    const auto [place, is_new] = state.cell_places.try_emplace(cell.id, state.cells.size());
    if (is_new) {
      state.cells.push_back(cell);
    } else {
      state.cells[place->second] = cell;
    }
  }
}

void merge_votes(std::vector<VotesEvent>& votes, const VotesEvent& vote) {
  const auto earlier = std::ranges::find(votes, vote.quantity, &VotesEvent::quantity);
  if (earlier == votes.end()) {
    votes.push_back(vote);
  } else {
    *earlier = vote;
  }
}

}  // namespace

void SolverState::apply(const Event& event) {
  just_chosen.clear();
  std::visit(
      Overloaded{[this](const ProblemEvent&) { *this = {}; },
                 [this](const RuledOutEvent& gone) {
                   ruled_out.insert(ruled_out.end(), gone.pairs.begin(), gone.pairs.end());
                 },
                 [this](const CliqueEvent& found) { just_chosen = clique = found.pairs; },
                 [this](const SearchSpaceEvent& began) {
                   space = began.space;
                   cells.clear();
                   cell_places.clear();
                 },
                 [this](const CellsEvent& visited) { merge_cells(*this, visited); },
                 [this](const WeightsEvent& iteration) {
                   if (weights) {
                     keep_newest(earlier_loss_curves, weights->loss_curve, 40);
                   }
                   weights = iteration;
                 },
                 [this](const VotesEvent& vote) { merge_votes(votes, vote); },
                 [this](const SampleEvent& sample) {
                   keep_newest(samples, sample, 200);
                   just_chosen = sample.pairs;
                 },
                 [this](const SpectrumEvent& found) { spectrum = found; }, [](const auto&) {}},
      event);
}

const CellRecord* SolverState::cell(std::uint64_t id) const {
  const auto place = cell_places.find(id);
  return place == cell_places.end() ? nullptr : &cells[place->second];
}

}  // namespace certalign::inline run
