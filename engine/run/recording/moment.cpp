#include "engine/run/recording/moment.hpp"

#include <algorithm>

namespace certalign::inline run {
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
