#include "engine/surveying/links/schedule.hpp"

#include <algorithm>

namespace certalign::surveying {
namespace {

using candidates::Effort;

/// For each group, its likeliest links to others, as many as it has patience for.
std::vector<std::vector<Ends>> ways_out(std::size_t stations, std::span<const Ends> likely,
                                        const Findings& findings, const Assembly& assembly,
                                        bool is_endless) {
  const Forest& forest = assembly.forest;
  std::vector<std::vector<Ends>> ways(stations);
  for (const Ends& ends : likely) {
    if (forest.connects(ends) || findings.rulings.contains(ends)) {
      continue;
    }
    for (const std::size_t end : {ends.first, ends.second}) {
      std::vector<Ends>& own = ways[forest.group_of(end)];
      if (is_endless || own.size() < 8 + forest.members_with(end).size()) {
        own.push_back(ends);
      }
    }
  }
  return ways;
}

std::vector<Ends> unsearched_ways(const std::vector<std::vector<Ends>>& ways,
                                  const Searches& searches) {
  // The groups that have had the fewest turns come first.
  std::vector<std::pair<std::ptrdiff_t, Ends>> turns;
  for (const std::vector<Ends>& own : ways) {
    const auto next =
        std::ranges::find_if(own, [&](const Ends& ends) { return !searches.contains(ends); });
    if (next != own.end()) {
      turns.emplace_back(next - own.begin(), *next);
    }
  }
  std::ranges::sort(turns);
  std::vector<Ends> chosen(turns.size());
  std::ranges::transform(turns, chosen.begin(), [](const auto& turn) { return turn.second; });
  return chosen;
}

std::vector<Ends> unexplained_likenesses(std::size_t stations, std::span<const Ends> likely,
                                         int partners, const Findings& findings,
                                         const Forest& forest, Witnesses& witnesses) {
  std::vector<int> met(stations);
  std::vector<Prediction> predictions;
  for (const Ends& ends : likely) {
    const int rank = std::min(met[ends.first]++, met[ends.second]++);
    if (rank < partners && forest.connects(ends) && !findings.searches.contains(ends) &&
        !findings.rulings.contains(ends)) {
      predictions.push_back({ends, forest.pose_between(ends)});
    }
  }
  const std::vector<Glimpse> glimpses = witnesses.glimpses(predictions);
  std::vector<Ends> chosen;
  for (std::size_t at = 0; at < predictions.size(); ++at) {
    if (glimpses[at].overlap < 2.0 * least_overlap) {
      chosen.push_back(predictions[at].ends);
    }
  }
  return chosen;
}

/// For each group, the way out that its glance left most hope for.
std::vector<Ends> hopeful_ways(const std::vector<std::vector<Ends>>& ways, const Searches& searches,
                               std::ptrdiff_t most_for_a_group) {
  std::vector<std::pair<double, Ends>> hopes;
  for (const std::vector<Ends>& own : ways) {
    const auto done = std::ranges::count_if(
        own, [&](const Ends& ends) { return searches.at(ends).effort == Effort::full; });
    std::optional<std::pair<double, Ends>> best;
    for (std::size_t rank = 0; rank < own.size() && done < most_for_a_group; ++rank) {
      const Search& search = searches.at(own[rank]);
      const double hope = search.confidence + 0.3 / (1.0 + static_cast<double>(rank)) -
                          0.1 * static_cast<double>(done);
      if (search.effort == Effort::quick && !search.is_clear() && (!best || hope > best->first)) {
        best = {hope, own[rank]};
      }
    }
    if (best) {
      hopes.push_back(*best);
    }
  }
  std::ranges::sort(hopes, std::greater());
  std::vector<Ends> chosen(hopes.size());
  std::ranges::transform(hopes, chosen.begin(), [](const auto& hope) { return hope.second; });
  return chosen;
}

}  // namespace

std::vector<Errand> next_errands(const Stations& stations, std::span<const Ends> likely,
                                 const Findings& findings, const Assembly& assembly,
                                 Witnesses& witnesses, const Patience& patience) {
  const std::size_t count = stations.size();
  // Where look-alikes abound, likeness is no guide, and each further search is a shot in the dark.
  const bool is_repetitive = assembly.objections.size() >= 8;
  std::vector<std::vector<Ends>> ways;
  if (patience.is_endless || !is_repetitive || patience.fruitless < 24 + count / 4) {
    ways = ways_out(count, likely, findings, assembly, patience.is_endless);
  }
  Effort effort = Effort::quick;
  std::vector<Ends> chosen = unsearched_ways(ways, findings.searches);
  if (chosen.empty()) {
    chosen = unexplained_likenesses(count, likely, is_repetitive ? 1 : 3, findings, assembly.forest,
                                    witnesses);
  }
  const auto full_searches = std::ranges::count_if(
      findings.searches, [](const auto& entry) { return entry.second.effort == Effort::full; });
  if (chosen.empty() && (patience.is_endless || full_searches < 16 + std::ssize(stations) / 4)) {
    effort = Effort::full;
    chosen = hopeful_ways(ways, findings.searches, patience.is_endless ? std::ssize(likely) : 6);
  }
  std::vector<Errand> errands;
  for (const Ends& ends : chosen) {
    if (errands.size() < std::max<std::size_t>(4, count / 8) &&
        std::ranges::count(errands, ends, &Errand::ends) == 0) {
      errands.push_back({ends, effort});
    }
  }
  return errands;
}

}  // namespace certalign::surveying
