#include "engine/surveying/links/schedule.hpp"

#include <algorithm>

namespace certalign::surveying {
namespace {

using candidates::Effort;

/// Pairs, each with how urgent it is.
using Wishes = std::vector<std::pair<double, Ends>>;

/// Worth the searches that would confirm it. They are not told its pose.
bool is_promising(const Join& join) {
  return join.probability > 0.1 || (join.best.log_odds > 0.0 && !join.best.search->is_complete);
}

class Scheduler {
 public:
  Scheduler(const LikelyPairs& likely, const PairwiseResults& results, const Assembly& assembly,
            PairChecks& checks, bool tries_all)
      : likely_(likely),
        results_(results),
        forest_(assembly.forest),
        tries_all_(tries_all),
        ways_(forest_.poses().size()) {
    for (const Ends& ends : likely.all) {
      for (const std::size_t end : {ends.first, ends.second}) {
        std::vector<Ends>& own = ways_[forest_.group_of(end)];
        if (is_open(ends) && (tries_all || own.size() < 10 + forest_.members_with(end).size())) {
          own.push_back(ends);
        }
      }
    }
    for (const Join& join : assembly.open_joins) {
      if (is_promising(join) && confirmations_.size() < 8) {
        confirmations_.push_back({join.probability, pairs_to_confirm(join, checks)});
      }
    }
  }

  /// The groups that have had the fewest turns come first.
  Wishes quick_between_groups() const {
    Wishes wishes;
    for (const std::vector<Ends>& own : ways_) {
      const auto next = std::ranges::find_if(own, [&](Ends ends) { return !is_searched(ends); });
      if (next != own.end()) {
        wishes.emplace_back(-static_cast<double>(next - own.begin()), *next);
      }
    }
    for (const Ends& ends : likely_.neighbours) {
      if (is_open(ends) && !is_searched(ends)) {
        wishes.emplace_back(-2.5, ends);
      }
    }
    for (const auto& [probability, pairs] : confirmations_) {
      const auto next = std::ranges::find_if(pairs, [&](Ends ends) { return !is_searched(ends); });
      if (next != pairs.end()) {
        wishes.emplace_back(probability, *next);
      }
    }
    return wishes;
  }

  Wishes quick_within_groups(PairChecks& checks) const {
    constexpr int partners = 2;
    std::vector<int> met(ways_.size());
    std::vector<Prediction> predictions;
    for (const Ends& ends : likely_.all) {
      const int rank = std::min(met[ends.first]++, met[ends.second]++);
      if (rank < partners && forest_.connects(ends) && !is_searched(ends) &&
          !results_.user_constraints.contains(ends) && !results_.stated.pose_between(ends)) {
        predictions.push_back({ends, forest_.pose_between(ends)});
      }
    }
    const std::vector<RoughCheck> rough = checks.rough_checks(predictions);
    Wishes wishes;
    for (std::size_t at = 0; at < predictions.size(); ++at) {
      if (rough[at].overlap < 2.0 * least_overlap) {
        wishes.emplace_back(-static_cast<double>(at), predictions[at].ends);
      }
    }
    return wishes;
  }

  Wishes full_between_groups() const {
    Wishes wishes;
    for (const Ends& ends : likely_.neighbours) {
      if (may_deepen(ends)) {
        wishes.emplace_back(0.5, ends);
      }
    }
    const auto done = std::ranges::count_if(
        results_.searches, [](const auto& entry) { return entry.second.effort == Effort::full; });
    if (!tries_all_ && done >= 16 + std::ssize(ways_) / 2) {
      return wishes;
    }
    for (const auto& [probability, pairs] : confirmations_) {
      const auto next = std::ranges::find_if(pairs, [this](Ends ends) { return may_deepen(ends); });
      if (next != pairs.end()) {
        wishes.emplace_back(0.5 + probability, *next);
      }
    }
    for (const std::vector<Ends>& own : ways_) {
      add_most_hopeful(wishes, own);
    }
    return wishes;
  }

 private:
  bool is_open(Ends ends) const {
    return !forest_.connects(ends) && !results_.user_constraints.contains(ends);
  }
  bool is_searched(Ends ends) const { return results_.searches.contains(ends); }
  bool may_deepen(Ends ends) const {
    return is_open(ends) && results_.searches.at(ends).effort == Effort::quick &&
           !results_.searches.at(ends).is_clear();
  }

  /// Its own link, and the pairs that it would have overlap most.
  std::vector<Ends> pairs_to_confirm(const Join& join, PairChecks& checks) const {
    const Ends own = join.best.ends;
    const std::vector<std::size_t>& side = forest_.members_with(own.first);
    const std::vector<Prediction> near =
        checks.near_pairs(side, forest_.members_with(own.second),
                          forest_.poses_if(side, own, join.best.candidate->pose), 60);
    const std::vector<RoughCheck> rough = checks.rough_checks(near);
    Wishes overlaps;
    for (std::size_t at = 0; at < near.size(); ++at) {
      if (rough[at].near > 0.1 && near[at].ends != own && is_open(near[at].ends)) {
        overlaps.emplace_back(rough[at].near, near[at].ends);
      }
    }
    std::ranges::sort(overlaps, std::greater());
    overlaps.resize(std::min<std::size_t>(overlaps.size(), 6));
    std::vector<Ends> pairs{own};
    std::ranges::transform(overlaps, std::back_inserter(pairs), &Wishes::value_type::second);
    return pairs;
  }

  /// Of one group's ways out, the one that its quick search left most hope for.
  void add_most_hopeful(Wishes& wishes, const std::vector<Ends>& own) const {
    const auto done = static_cast<double>(std::ranges::count_if(
        own, [&](Ends ends) { return results_.searches.at(ends).effort == Effort::full; }));
    Wishes hopes;
    for (std::size_t rank = 0; rank < own.size() && (tries_all_ || done < 8.0); ++rank) {
      if (may_deepen(own[rank])) {
        const double probability = *results_.searches.at(own[rank]).assessment.probability;
        hopes.emplace_back(probability + 0.3 / (1.0 + static_cast<double>(rank)) - 0.1 * done,
                           own[rank]);
      }
    }
    if (!hopes.empty()) {
      wishes.push_back(std::ranges::max(hopes));
    }
  }

  const LikelyPairs& likely_;
  const PairwiseResults& results_;
  const SpanningForest& forest_;
  bool tries_all_;
  std::vector<std::vector<Ends>> ways_;  ///< For each group, its likeliest pairs with others.
  /// For each promising join, its probability and the pairs that could confirm it.
  std::vector<std::pair<double, std::vector<Ends>>> confirmations_;
};

}  // namespace

std::vector<SearchTask> next_searches(const Stations& stations, const LikelyPairs& likely,
                                      const PairwiseResults& results, const Assembly& assembly,
                                      PairChecks& checks, bool tries_all) {
  const Scheduler scheduler(likely, results, assembly, checks, tries_all);
  Effort effort = Effort::quick;
  Wishes wishes = scheduler.quick_between_groups();
  if (wishes.empty()) {
    wishes = scheduler.quick_within_groups(checks);
  }
  if (wishes.empty()) {
    effort = Effort::full;
    wishes = scheduler.full_between_groups();
  }
  std::ranges::stable_sort(wishes, std::greater(), &Wishes::value_type::first);
  const std::size_t most =
      effort == Effort::full ? 4 : std::max<std::size_t>(4, stations.size() / 8);
  std::vector<SearchTask> tasks;
  for (const auto& [urgency, ends] : wishes) {
    if (tasks.size() < most && std::ranges::count(tasks, ends, &SearchTask::ends) == 0) {
      tasks.push_back({ends, effort});
    }
  }
  return tasks;
}

}  // namespace certalign::surveying
