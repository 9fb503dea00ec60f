#include "engine/teach/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/search/search_coordinates.hpp"

namespace certalign::teach {
namespace {

/// A smaller gap, in pairs, earns no more time by closing.
constexpr double least_paced_gap = 0.01;

/// When this many cell records have been shown. The logarithm serves the first divisions, and the
/// root the long descent.
double seconds_at_records(double records) {
  return 1.9 * std::log1p(records / 3.0) + 0.06 * std::sqrt(records);
}

}  // namespace

double Pacer::for_pose(const PoseEvent& pose) {
  const double cost = cost_in_pairs(pose.cost, threshold_);
  const bool is_news = cost < best_ - 0.05 && weighings_ == 0.0;
  best_ = std::min(best_, cost);
  return is_news ? 2.5 / ++poses_ : 0.0;
}

double Pacer::for_bound(const BoundEvent& bound) {
  const double gap =
      std::clamp(std::min(best_, pairs_) - cost_in_pairs(bound.lower_bound, threshold_),
                 least_paced_gap, gap_);
  const double decades = std::log10(std::exchange(gap_, gap) / gap);
  const bool proves = bound.space_left == 0.0 && !std::exchange(is_proved_, true);
  return proves ? 1.2 : 1.3 * decades;
}

/// By how many halvings of their sides these cells are smaller than any batch before.
double Pacer::descent_in(const CellsEvent& cells) {
  constexpr double halvings_in_whole_view = 3.0;
  const auto sides = static_cast<double>((root_.rotation_half.array() > 0.0).count() +
                                         (root_.translation_half.array() > 0.0).count() +
                                         (root_.log_scale_half > 0.0 ? 1 : 0));
  std::vector<double> shares;
  for (const CellRecord& cell : cells.cells) {
    shares.push_back(std::max(search::share_of(cell.box, root_), 1e-100));
  }
  if (shares.empty() || sides == 0.0) {
    return 0.0;
  }
  // A few cells, which may be the tip of one deep burst, move it only a little.
  const double trust = std::min(5.0 * static_cast<double>(shares.size()) / records_, 1.0);
  const double halvings = -std::log2(quantile(shares, 0.5)) / sides - halvings_in_whole_view;
  const double descent = std::sqrt(trust) * std::max(halvings - halvings_, 0.0);
  halvings_ += descent;
  return descent;
}

double Pacer::for_cells(const CellsEvent& cells) {
  const double before = seconds_at_records(records_);
  records_ += static_cast<double>(cells.cells.size());
  const bool is_slow = records_ > 1.0 && ++slow_splits_ <= 2.0;
  return seconds_at_records(records_) - before + (is_slow ? 1.6 : 0.0) + 0.9 * descent_in(cells);
}

double Pacer::seconds_for(const Event& event) {
  return std::visit(
      Overloaded{[this](const ProblemEvent& problem) {
                   *this = {};
                   gap_ = pairs_ = std::max(static_cast<double>(problem.pairs->size()), 1.0);
                   threshold_ = problem.threshold;
                   return 2.5;
                 },
                 [this](const StageEvent&) { return weighings_ = 0.0; },
                 [this](const PoseEvent& pose) { return for_pose(pose); },
                 [this](const BoundEvent& bound) { return for_bound(bound); },
                 [this](const CellsEvent& cells) { return for_cells(cells); },
                 [this](const RuledOutEvent& gone) {
                   return 0.8 / ++user_constraints_ +
                          4.0 * static_cast<double>(gone.pairs.size()) / pairs_;
                 },
                 [this](const CliqueEvent&) { return 1.5 / ++cliques_; },
                 [this](const WeightsEvent&) { return std::min(0.3, 12.0 / ++weighings_); },
                 [this](const SampleEvent&) { return 2.5 / (++samples_ + 2.0); },
                 [this](const SearchSpaceEvent& began) {
                   root_ = began.space.root;
                   return 3.0;
                 },
                 [](const VotesEvent&) { return 1.5; }, [](const SpectrumEvent&) { return 1.5; },
                 [](const auto&) { return 0.0; }},
      event);
}

void Schedule::catch_up(const Recording& recording) {
  for (const RecordedEvent& recorded : recording.events_after(steps_.empty() ? 0 : steps_.back())) {
    if (std::holds_alternative<FractionEvent>(*recorded.event)) {
      continue;
    }
    if (std::holds_alternative<ProblemEvent>(*recorded.event)) {
      std::ranges::fill(ends_, 0.0);
    }
    ends_.push_back(length() + pacer_.seconds_for(*recorded.event));
    steps_.push_back(recorded.step);
  }
}

void Schedule::close() {
  if (!steps_.empty() && !std::exchange(is_closed_, true)) {
    ends_.push_back(length() + closing_seconds);
    steps_.push_back(steps_.back());
  }
}

}  // namespace certalign::teach
