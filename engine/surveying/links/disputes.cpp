#include "engine/surveying/links/disputes.hpp"

#include <algorithm>

namespace certalign::surveying {
namespace {

/// A join, cut so that `kept` is on the side that moves.
struct Cut {
  std::size_t kept = 0;
  std::size_t lost = 0;
};

/// The joins that could be at fault: those on the loop, or between groups those at either end.
std::vector<Cut> cuts_for(const Forest& forest, Ends ends) {
  std::vector<Cut> cuts;
  const std::vector<std::size_t> path = forest.path_between(ends);
  for (std::size_t at = 1; at < path.size(); ++at) {
    cuts.push_back({path[at - 1], path[at]});
  }
  for (const std::size_t end : {ends.first, ends.second}) {
    for (const std::size_t neighbour :
         path.empty() ? forest.neighbours_of(end) : std::span<const std::size_t>()) {
      cuts.push_back({end, neighbour});
    }
  }
  return cuts;
}

bool is_far_better(const Testimony& one, const Testimony& other, double most_seen_through) {
  const auto is_cleaner = [&](const Testimony& clean, const Testimony& soiled) {
    return soiled.pooled.violations > 2.0 * clean.pooled.violations + 0.5 * most_seen_through;
  };
  return is_cleaner(one, other) ||
         (!is_cleaner(other, one) && one.links.size() >= other.links.size() + 2);
}

class Dispute {
 public:
  Dispute(const Stations& stations, const Findings& findings, const Assembly& assembly,
          Witnesses& witnesses)
      : stations_(stations), findings_(findings), assembly_(assembly), witnesses_(witnesses) {}

  Objections losers_at(const Cut& cut, Ends ends, const Pose& pose) const {
    const Forest& forest = assembly_.forest;
    const double limit = assembly_.most_seen_through;
    const std::vector<std::size_t> side = forest.side_of(cut.kept, cut.lost);
    const std::vector<std::size_t> rest = forest.side_of(cut.lost, cut.kept);
    const std::size_t far_end = std::ranges::count(side, ends.first) > 0 ? ends.second : ends.first;
    const Testimony otherwise =
        witnesses_.hear(side, forest.connects(ends) ? rest : forest.members_with(far_end),
                        forest.poses_if(side, ends, pose), refuting_factor * limit);
    if (otherwise.pooled.violations > refuting_factor * limit) {
      return {};
    }
    const Testimony as_it_is = witnesses_.hear(side, rest, forest.poses(), 1.0);
    if (is_far_better(as_it_is, otherwise, limit)) {
      return {};
    }
    const bool is_lost = is_far_better(otherwise, as_it_is, limit);
    Objections losers;
    for (const auto& [pair, search] : findings_.searches) {
      if (crosses(pair, side, rest) &&
          std::ranges::any_of(search.candidates, [&, at = pair](const Candidate& one) {
            return agrees_with(forest, stations_, at, one.pose);
          })) {
        losers[pair] = is_lost ? Objection::outvoted : Objection::tied;
      }
    }
    if (!is_lost && !losers.empty()) {
      losers[ends] = Objection::tied;
    }
    return losers;
  }

 private:
  static bool crosses(Ends pair, std::span<const std::size_t> side,
                      std::span<const std::size_t> rest) {
    const auto has_an_end = [pair](std::span<const std::size_t> stations) {
      return std::ranges::count(stations, pair.first) + std::ranges::count(stations, pair.second) >
             0;
    };
    return has_an_end(side) && has_an_end(rest);
  }

  const Stations& stations_;
  const Findings& findings_;
  const Assembly& assembly_;
  Witnesses& witnesses_;
};

bool disputes_the_forest(const Stations& stations, const Findings& findings,
                         const Assembly& assembly, const Searches::value_type& link) {
  const auto& [ends, search] = link;
  const auto lost = findings.lost_disputes.find(ends);
  if (!search.is_clear() || findings.rulings.contains(ends) ||
      search.candidates.front().evidence.violations > assembly.most_seen_through ||
      (lost != findings.lost_disputes.end() && lost->second == Objection::outvoted)) {
    return false;
  }
  return assembly.forest.connects(ends)
             ? !agrees_with(assembly.forest, stations, ends, search.candidates.front().pose)
             : lost == findings.lost_disputes.end();
}

}  // namespace

Objections settle_a_dispute(const Stations& stations, const Findings& findings,
                            const Assembly& assembly, Witnesses& witnesses) {
  const Dispute dispute(stations, findings, assembly, witnesses);
  Objections first_tie;
  for (const auto& link : findings.searches) {
    if (!disputes_the_forest(stations, findings, assembly, link)) {
      continue;
    }
    for (const Cut& cut : cuts_for(assembly.forest, link.first)) {
      if (findings.rulings.contains(std::minmax(cut.kept, cut.lost))) {
        continue;
      }
      Objections losers = dispute.losers_at(cut, link.first, link.second.candidates.front().pose);
      // A join that plainly loses may be the cause of every tie.
      if (!losers.empty() && !losers.contains(link.first)) {
        return losers;
      }
      if (first_tie.empty()) {
        first_tie = std::move(losers);
      }
    }
  }
  return first_tie;
}

}  // namespace certalign::surveying
