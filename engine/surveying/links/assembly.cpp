#include "engine/surveying/links/assembly.hpp"

#include <algorithm>
#include <cmath>

#include "engine/verify/model.hpp"

namespace certalign::surveying {
namespace {

/// Of an ambiguous pair, this many candidates are put to the other scans.
constexpr std::size_t most_heard = 4;

/// Noise, foliage and passers-by leave a little of any scan seen through, and how much depends on
/// the site. Each scan's cleanest link shows it.
double seen_through_limit(const Stations& stations, const Searches& searches) {
  std::vector<double> least(stations.size(), 1.0);
  for (const auto& [ends, search] : searches) {
    for (const std::size_t end : {ends.first, ends.second}) {
      if (search.is_clear()) {
        least[end] = std::min(least[end], search.candidates.front().evidence.violations);
      }
    }
  }
  std::erase(least, 1.0);
  return least.empty() ? 0.02 : 0.003 + 3.0 * quantile(least, 0.3);
}

class Assembler {
 public:
  Assembler(const Stations& stations, const Findings& findings, Witnesses& witnesses)
      : stations_(stations),
        findings_(findings),
        witnesses_(witnesses),
        made_{Forest(stations.size()), findings.lost_disputes,
              seen_through_limit(stations, findings.searches)} {
    for (const auto& entry : findings.searches) {
      if (!entry.second.candidates.empty() && !findings.rulings.contains(entry.first) &&
          !findings.lost_disputes.contains(entry.first)) {
        offers_.push_back(&entry);
      }
    }
    std::ranges::stable_sort(offers_, std::greater(), [this](const Offer* offer) {
      const double seen_through = offer->second.candidates.front().evidence.violations;
      return offer->second.confidence / (1.0 + 2.0 * seen_through / made_.most_seen_through);
    });
  }

  const Assembly& made() const { return made_; }

  void join_as_ruled() {
    for (const auto& [ends, pose] : findings_.rulings) {
      if (pose && !made_.forest.connects(ends)) {
        made_.forest.join(ends, *pose);
      }
    }
  }

  void join_clear_links(bool takes_look_alikes) {
    for (const Offer* offer : offers_) {
      const auto& [ends, search] = *offer;
      if (!search.is_clear() || made_.forest.connects(ends)) {
        continue;
      }
      const Candidate& leader = search.candidates.front();
      const double own = leader.evidence.violations;
      if (own > made_.most_seen_through) {
        made_.objections[ends] = Objection::look_alike;
      }
      if ((own <= made_.most_seen_through || takes_look_alikes) &&
          !try_join(ends, leader.pose, std::max(intolerable(), 2.0 * own))) {
        made_.objections[ends] = Objection::contradicted;
      }
    }
  }

  /// One join can make the next one's loop.
  void join_confirmed_links() {
    for (bool grew = true; grew;) {
      grew = false;
      for (const Offer* offer : offers_) {
        grew = join_if_confirmed(*offer) || grew;
      }
      grew = grew || join_a_triangle();
    }
  }

  /// The pairs that are clear by themselves, and have proved to be two different places.
  std::size_t count_false_friends() const {
    const auto is_false = [this](const Offer* offer) {
      const auto& [ends, search] = *offer;
      const auto objection = made_.objections.find(ends);
      if (!made_.forest.connects(ends)) {
        return objection != made_.objections.end() && objection->second == Objection::contradicted;
      }
      return search.is_clear() &&
             !agrees_with(made_.forest, stations_, ends, search.candidates.front().pose);
    };
    return findings_.lost_disputes.size() + std::ranges::count_if(offers_, is_false);
  }

 private:
  using Offer = Searches::value_type;

  double intolerable() const { return refuting_factor * made_.most_seen_through; }

  static std::span<const Candidate> heard_of(const Search& search) {
    return std::span(search.candidates).first(std::min(most_heard, search.candidates.size()));
  }

  Testimony hear(const Forest& forest, Ends ends, const Pose& pose, double limit) {
    const std::vector<std::size_t>& side = forest.members_with(ends.first);
    return witnesses_.hear(side, forest.members_with(ends.second),
                           forest.poses_if(side, ends, pose), limit);
  }

  bool try_join(Ends ends, const Pose& pose, double limit) {
    if (hear(made_.forest, ends, pose, limit).pooled.violations > limit) {
      return false;
    }
    made_.forest.join(ends, pose);
    return true;
  }

  /// Judges a pair's candidates again, with all the scans on both sides as evidence. The winner
  /// must be clear on those terms, and close a loop.
  std::optional<Pose> confirmed_pose(const Forest& forest, const Offer& offer) {
    const auto& [ends, search] = offer;
    std::vector<Candidate> field;
    std::optional<Candidate> best;
    for (Candidate candidate : heard_of(search)) {
      const Testimony testimony = candidate.evidence.violations > intolerable()
                                      ? Testimony{.pooled = candidate.evidence}
                                      : hear(forest, ends, candidate.pose, intolerable());
      if (testimony.pooled.violations > intolerable()) {
        // A refuted rival still shows what chance can reach here.
        candidate.evidence.score *= 0.5;
      } else if (!testimony.links.empty()) {
        const bool is_clean = candidate.evidence.violations <= made_.most_seen_through;
        const bool has_a_loop =
            testimony.links.size() > 1 && std::ranges::count(testimony.links, ends) > 0 &&
            std::ranges::none_of(testimony.links, [this](Ends link) { return is_barred(link); });
        candidate.evidence = testimony.pooled;
        if (is_clean && has_a_loop && (!best || candidate.evidence.score > best->evidence.score)) {
          best = candidate;
        }
      }
      field.push_back(candidate);
    }
    std::ranges::stable_sort(field, std::greater(),
                             [](const Candidate& one) { return one.evidence.score; });
    verify::rank(field);
    const bool is_sure =
        best && field.front().pose == best->pose && field.front().probability > 0.99;
    return is_sure ? std::optional(best->pose) : std::nullopt;
  }

  bool is_barred(Ends ends) const {
    const auto ruling = findings_.rulings.find(ends);
    return findings_.lost_disputes.contains(ends) ||
           (ruling != findings_.rulings.end() && !ruling->second);
  }

  bool join_if_confirmed(const Offer& offer) {
    const Forest& forest = made_.forest;
    const Ends ends = offer.first;
    if (forest.connects(ends) ||
        forest.members_with(ends.first).size() + forest.members_with(ends.second).size() < 3) {
      return false;
    }
    const std::optional<Pose> pose = confirmed_pose(forest, offer);
    if (pose) {
      made_.forest.join(ends, *pose);
      made_.objections.erase(ends);
    }
    return pose.has_value();
  }

  /// For stations a < b < c, the pairs ab, bc and ac.
  using Triangle = std::array<const Offer*, 3>;

  /// Empty unless just one choice of candidates closes it.
  std::optional<std::array<Pose, 3>> only_closure(const Triangle& sides) const {
    const surface::SurfacePair surfaces = surfaces_at(stations_, sides[2]->first);
    std::vector<std::array<Pose, 3>> closures;
    for (const Candidate& first : heard_of(sides[0]->second)) {
      for (const Candidate& second : heard_of(sides[1]->second)) {
        for (const Candidate& third : heard_of(sides[2]->second)) {
          if (surfaces.distance_between(second.pose * first.pose, third.pose) <
              0.5 * surfaces.same_pose_distance()) {
            closures.push_back({first.pose, second.pose, third.pose});
          }
        }
      }
    }
    return closures.size() == 1 ? std::optional(closures.front()) : std::nullopt;
  }

  /// Each two of its scans, taken as one, must single out that pose of the third.
  bool join_if_closed(const Triangle& sides) {
    const std::optional<std::array<Pose, 3>> poses = only_closure(sides);
    for (std::size_t given = 0; poses && given < 3; ++given) {
      const std::size_t asked = (given + 1) % 3;
      Forest two(stations_.size());
      two.join(sides.at(given)->first, poses->at(given));
      if (confirmed_pose(two, *sides.at(asked)) != poses->at(asked)) {
        return false;
      }
    }
    return poses && try_join(sides[0]->first, poses->at(0), intolerable());
  }

  /// Three doubtful links between three groups.
  bool join_a_triangle() {
    std::map<Ends, const Offer*> open;
    for (const Offer* offer : offers_) {
      if (!made_.forest.connects(offer->first) && offer->second.verdict == Verdict::ambiguous) {
        open[offer->first] = offer;
      }
    }
    for (const auto& [ends, first] : open) {
      for (auto second = open.lower_bound({ends.second, 0});
           second != open.end() && second->first.first == ends.second; ++second) {
        const auto third = open.find({ends.first, second->first.second});
        if (third != open.end() && join_if_closed({first, second->second, third->second})) {
          return true;
        }
      }
    }
    return false;
  }

  const Stations& stations_;
  const Findings& findings_;
  Witnesses& witnesses_;
  Assembly made_;
  std::vector<const Offer*> offers_;  ///< The most trusted first.
};

}  // namespace

Assembly assemble(const Stations& stations, const Findings& findings, Witnesses& witnesses,
                  bool last_resort) {
  Assembler assembler(stations, findings, witnesses);
  assembler.join_as_ruled();
  assembler.join_clear_links(false);
  assembler.join_confirmed_links();
  Assembly careful = assembler.made();
  if (!last_resort) {
    return careful;
  }
  // A large survey has the odd false friend, even where nothing repeats.
  const std::size_t excused = std::min(assembler.count_false_friends(), stations.size() / 16);
  assembler.join_clear_links(true);
  assembler.join_confirmed_links();
  return assembler.count_false_friends() > excused ? careful : assembler.made();
}

bool agrees_with(const Forest& forest, const Stations& stations, Ends ends, const Pose& pose) {
  const surface::SurfacePair surfaces = surfaces_at(stations, ends);
  const double apart =
      surfaces.distance_between(forest.pose_between(ends), pose) / surfaces.same_pose_distance();
  return apart < 1.0 ||
         apart < std::sqrt(static_cast<double>(forest.path_between(ends).size()) / 4.0);
}

}  // namespace certalign::surveying
