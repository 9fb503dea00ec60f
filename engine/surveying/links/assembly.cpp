#include "engine/surveying/links/assembly.hpp"

#include <algorithm>
#include <cmath>

#include "engine/verify/model.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::surveying {
namespace {

/// Joins of this probability come first, and only they may move a scan far from its stated pose.
constexpr double strong_probability = 0.999;

class Assembler {
 public:
  Assembler(const Stations& stations, const PairwiseResults& results, PairChecks& checks)
      : stations_(stations),
        results_(results),
        checks_(checks),
        ranking_(stations, results, checks),
        made_{SpanningForest(stations.size())} {}

  Assembly assembled(AssemblyPhase phase) && {
    join_stated_links();
    const std::vector<bool> confirmed = joined_stations();
    join_as_stated(confirmed);
    join_clear(strong_probability);
    doubts_stated_poses_ = stated_poses_mostly_fail();
    join_clear(verify::clear_probability);
    // Undoing a join can make room for a better one, which is then tested in its turn.
    for (int round = 0; phase != AssemblyPhase::searching && undo_weak_cuts() && round < 3;
         ++round) {
      join_clear(verify::clear_probability);
    }
    if (phase == AssemblyPhase::finishing && !doubts_stated_poses_) {
      join_as_stated(std::vector(stations_.size(), true));
    }
    for (const auto& [ends, pose] : results_.user_constraints) {
      if (pose) {
        join_as_fixed(ends, *pose);
      }
    }
    join_clear(verify::clear_probability);
    list_open_joins();
    return std::move(made_);
  }

 private:
  SpanningForest& forest() { return made_.forest; }

  void join(Ends ends, const Pose& pose, double probability) {
    forest().join(ends, pose);
    made_.cuts[ends] = probability;
  }

  void cut(Ends ends) {
    forest().cut(ends);
    made_.cuts.erase(ends);
    made_.unverified.erase(ends);
  }

  std::vector<bool> joined_stations() {
    std::vector<bool> joined(stations_.size());
    for (std::size_t at = 0; at < joined.size(); ++at) {
      joined[at] = forest().members_with(at).size() > 1;
    }
    return joined;
  }

  const std::vector<Join>& joins_across(Ends ends) {
    std::array sides{forest().members_with(ends.first), forest().members_with(ends.second)};
    std::ranges::sort(sides[0]);
    std::ranges::sort(sides[1]);
    std::ranges::sort(sides);
    const auto [entry, is_new] = ranked_.try_emplace(sides);
    if (is_new) {
      entry->second = ranking_.between(forest(), sides[0], sides[1], made_.unverified);
    }
    return entry->second;
  }

  void join_stated_links() {
    for (const Measurement& one : ranking_.measurements()) {
      if (one.candidate->from == PoseOrigin::start && !forest().connects(one.ends)) {
        join(one.ends, one.candidate->pose, *one.candidate->probability);
        as_stated_.insert(one.ends);
      }
    }
  }

  bool is_near_stated(Ends ends, const Pose& pose) const {
    const std::optional<Pose> stated = results_.stated.pose_between(ends);
    return !stated || agree_after(50, stations_, ends, *stated, pose);
  }

  /// Whether more scans contradict their stated poses, or were moved from them, than fit them.
  bool stated_poses_mostly_fail() {
    std::set<std::size_t> fitting;
    std::set<std::size_t> failing;
    for (const Ends& ends : forest().edges()) {
      if (results_.stated.pose_between(ends)) {
        (is_near_stated(ends, forest().pose_between(ends)) ? fitting : failing)
            .insert({ends.first, ends.second});
      }
    }
    for (const auto& [one, other] : results_.stated.conflicts) {
      failing.insert({one, other});
    }
    return std::ranges::count_if(failing, [&](std::size_t at) { return !fitting.contains(at); }) >
           std::ssize(fitting);
  }

  bool is_contradicted(Ends ends) {
    return std::ranges::any_of(results_.stated.conflicts, [&](const Ends& pair) {
      return std::minmax({forest().group_of(pair.first), forest().group_of(pair.second)}) ==
             std::minmax({forest().group_of(ends.first), forest().group_of(ends.second)});
    });
  }

  /// Groups with no overlap keep their stated places, joined at their nearest scans.
  void join_as_stated(const std::vector<bool>& allowed) {
    std::vector<std::pair<double, Ends>> gaps;
    for (std::size_t second = 0; second < stations_.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        const std::optional<Pose> pose = results_.stated.pose_between({first, second});
        if (pose && allowed[first] && allowed[second]) {
          const Station& source = *stations_[first];
          const Station& target = *stations_[second];
          gaps.emplace_back(
              ((*pose)(source.centre()) - target.centre()).norm() / (source.reach + target.reach),
              Ends(first, second));
        }
      }
    }
    std::ranges::sort(gaps);
    for (const auto& [gap, ends] : gaps) {
      // Scans farther apart than this are of different sites.
      if (gap < 20.0 && !forest().connects(ends) && !results_.user_constraints.contains(ends) &&
          !is_contradicted(ends) && keeps_stated_pose(ends.first) &&
          keeps_stated_pose(ends.second)) {
        join(ends, *results_.stated.pose_between(ends), verify::doubtful_probability);
        made_.unverified.insert(ends);
      }
    }
  }

  /// With at least half of its group.
  bool keeps_stated_pose(std::size_t station) {
    const std::vector<std::size_t>& members = forest().members_with(station);
    return 2 * std::ranges::count_if(members,
                                     [&](std::size_t other) {
                                       return is_near_stated(
                                           {station, other},
                                           forest().pose_between({station, other}));
                                     }) >
           std::ssize(members);
  }

  bool may_make(const Join& join, double least) const {
    const bool moves_far =
        !doubts_stated_poses_ && !is_near_stated(join.best.ends, join.best.candidate->pose);
    return join.probability >= (moves_far ? strong_probability : least);
  }

  /// One join can give the next one its evidence.
  void join_clear(double least) {
    for (bool grew = true; grew;) {
      grew = false;
      for (const Measurement& one : ranking_.measurements()) {
        if (forest().connects(one.ends) || one.log_odds < -1.0) {
          continue;
        }
        const Join best = joins_across(one.ends).front();
        // A join waits for the turn of its own best link, so that the more probable come first.
        if (best.best.log_odds >= one.log_odds && may_make(best, least)) {
          join(best.best.ends, best.best.candidate->pose, best.probability);
          grew = true;
        }
      }
    }
  }

  /// Of the forest's own arrangement, among all that the links across an edge imply.
  Join retested(Ends edge) {
    const std::vector<Join> joins =
        ranking_.between(forest(), forest().side_of(edge.first, edge.second),
                         forest().side_of(edge.second, edge.first), made_.unverified);
    const auto own = std::ranges::find_if(joins, [&](const Join& one) {
      return one.best.ends == edge
                 ? made_.agrees_with(stations_, edge, one.best.candidate->pose)
                 : std::ranges::any_of(one.others, [&](const Measurement& other) {
                     return other.ends == edge &&
                            made_.agrees_with(stations_, edge, other.candidate->pose);
                   });
    });
    return own == joins.end() ? Join() : *own;
  }

  /// False if there are none. The weakest goes first, since it may be what contradicts the others.
  bool undo_weak_cuts() {
    std::vector<std::pair<double, Ends>> weak;
    for (const Ends& edge : forest().edges()) {
      if (!made_.unverified.contains(edge) && !as_stated_.contains(edge)) {
        const Join join = retested(edge);
        made_.cuts[edge] = join.probability;
        if (join.probability < verify::clear_probability) {
          weak.emplace_back(join.log_odds, edge);
        }
      }
    }
    std::ranges::sort(weak);
    for (const auto& [log_odds, edge] : weak) {
      made_.cuts[edge] = retested(edge).probability;
      if (made_.cuts[edge] < verify::clear_probability) {
        cut(edge);
        ranked_.clear();
      }
    }
    return !weak.empty();
  }

  /// The user's word rules out the rivals, and the scans may still contradict it.
  double probability_of_fixed(Ends ends, const Pose& pose) {
    if (!stations_[ends.first]->can_meet(*stations_[ends.second])) {
      return verify::doubtful_probability;
    }
    const Check check = checks_.checks(std::array{Prediction{ends, pose}}).front();
    std::array own{Candidate{.pose = check.pose, .evidence = check.evidence}};
    verify::rank(own);
    const double probability = *verify::assessed(own[0], own, {.is_picked = true}).probability;
    return check.is_link() ? probability : std::min(probability, verify::doubtful_probability);
  }

  /// If it contradicts its group, it takes the place of the weakest edge between its two scans.
  void join_as_fixed(Ends ends, const Pose& pose) {
    if (forest().connects(ends)) {
      if (made_.agrees_with(stations_, ends, pose)) {
        return;
      }
      const std::vector<std::size_t> path = forest().path_between(ends);
      std::optional<std::pair<double, Ends>> weakest;
      for (std::size_t at = 1; at < path.size(); ++at) {
        const Ends edge = std::minmax(path[at - 1], path[at]);
        const std::pair strength(made_.unverified.contains(edge) ? 0.0 : retested(edge).log_odds,
                                 edge);
        if (!results_.user_constraints.contains(edge) && (!weakest || strength < *weakest)) {
          weakest = strength;
        }
      }
      if (!weakest) {
        return;
      }
      cut(weakest->second);
    }
    join(ends, pose, probability_of_fixed(ends, pose));
    if (made_.cuts[ends] < verify::clear_probability) {
      made_.unverified.insert(ends);
    }
    ranked_.clear();
  }

  void list_open_joins() {
    std::set<Ends> groups;
    for (const Measurement& one : ranking_.measurements()) {
      const Ends pair =
          std::minmax({forest().group_of(one.ends.first), forest().group_of(one.ends.second)});
      if (pair.first != pair.second && groups.insert(pair).second) {
        std::ranges::copy(joins_across(one.ends), std::back_inserter(made_.open_joins));
      }
    }
    std::ranges::stable_sort(made_.open_joins, std::greater(), &Join::probability);
    for (const auto& [ends, search] : results_.searches) {
      made_.open_links[ends] = 0.0;
    }
    for (const Join& join : made_.open_joins) {
      std::vector<Measurement> all = join.others;
      all.push_back(join.best);
      for (const Measurement& one : all) {
        if (one.candidate == one.search->candidates.data()) {
          made_.open_links[one.ends] = join.probability;
        }
      }
    }
  }

  const Stations& stations_;
  const PairwiseResults& results_;
  PairChecks& checks_;
  JoinRanking ranking_;
  Assembly made_;
  std::map<std::array<std::vector<std::size_t>, 2>, std::vector<Join>> ranked_;
  std::set<Ends> as_stated_;
  bool doubts_stated_poses_ = false;
};

}  // namespace

double Assembly::probability_between(Ends ends) const {
  const std::vector<std::size_t> path = forest.path_between(ends);
  double least = 1.0;
  for (std::size_t at = 1; at < path.size(); ++at) {
    least = std::min(least, cuts.at(std::minmax(path[at - 1], path[at])));
  }
  return least;
}

bool Assembly::agrees_with(const Stations& stations, Ends ends, const Pose& pose) const {
  return forest.connects(ends) && agree_after(forest.path_between(ends).size() - 1, stations, ends,
                                              forest.pose_between(ends), pose);
}

Assembly assemble(const Stations& stations, const PairwiseResults& results, PairChecks& checks,
                  AssemblyPhase phase) {
  return Assembler(stations, results, checks).assembled(phase);
}

}  // namespace certalign::surveying
