#include "engine/surveying/links/joins.hpp"

#include <algorithm>
#include <cmath>

#include "engine/verify/model.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::surveying {
namespace {

constexpr double least_log_odds = -5.0;
constexpr std::size_t most_verified_joins = 4;
constexpr std::size_t most_asked_of_a_side = 12;
constexpr std::size_t most_pooled_pairs = 6;

/// Scans of one place repeat each other's evidence, and so do the scans of its copy. So further
/// links count for less, and only up to a limit.
constexpr double further_link_weight = 0.5;
constexpr double most_from_further_links = 1.5;

/// The model is for two scans. Among many, a right join has some conflicts too: things have moved,
/// and its link is the cleanest of its pairs. So a change in the pooled log-odds counts in part.
double pooled_log_odds(double change) { return 0.4 + 0.6 * std::min(change, 0.0); }

/// A first look may have missed a better pose.
constexpr double first_look_penalty = 3.0;

constexpr std::size_t unreached = ~std::size_t{0};

/// The stations of one side in the order of their distance from one of them, along the tree.
struct Neighbourhood {
  std::vector<std::size_t> nearest;
  std::vector<std::size_t> links;  ///< For each station of the survey, or `unreached`.

  Neighbourhood(const Forest& forest, std::size_t start, const std::vector<int>& sides,
                const std::set<Ends>& barred)
      : nearest{start}, links(sides.size(), unreached) {
    links[start] = 0;
    for (std::size_t at = 0; at < nearest.size(); ++at) {
      for (const std::size_t next : forest.neighbours_of(nearest[at])) {
        if (links[next] == unreached && sides[next] == sides[start] &&
            !barred.contains(std::minmax(next, nearest[at]))) {
          links[next] = links[nearest[at]] + 1;
          nearest.push_back(next);
        }
      }
    }
  }

  std::span<const std::size_t> first(std::size_t most) const {
    return std::span(nearest).first(std::min(most, nearest.size()));
  }
};

/// What the other scans on both sides add to the log-odds of the join's best link. Only their
/// conflicts count, and not their overlap, since the link itself predicted their poses.
std::optional<double> pooled_change(const Join& join, std::span<const Prediction> near,
                                    PairChecks& checks) {
  std::vector<std::pair<double, std::size_t>> involved;
  const std::vector<RoughCheck> rough = checks.rough_checks(near);
  for (std::size_t at = 0; at < near.size(); ++at) {
    const double weight = rough[at].overlap + 5.0 * rough[at].violations;
    if (near[at].ends != join.best.ends && weight >= least_overlap) {
      involved.emplace_back(weight, at);
    }
  }
  if (involved.empty()) {
    return std::nullopt;
  }
  std::ranges::sort(involved, std::greater());
  involved.resize(std::min(involved.size(), most_pooled_pairs));
  std::vector<Prediction> asked{{join.best.ends, join.best.candidate->pose}};
  for (const auto& [weight, at] : involved) {
    asked.push_back(near[at]);
  }
  const std::vector<Check> made = checks.checks(asked);
  verify::TwoWayCounts pooled;
  for (const Check& check : made) {
    pooled[0] += check.counts[0];
    pooled[1] += check.counts[1];
  }
  const Evidence& own = join.best.candidate->evidence;
  return verify::log_odds_of(verify::with_conflicts(own, pooled)) - verify::log_odds_of(own);
}

double log_odds_of_links(const Join& join) {
  double further = 0.0;
  bool is_complete = join.best.search->is_complete;
  for (const Measurement& other : join.others) {
    further += further_link_weight * std::log1p(std::exp(other.log_odds + 1.0));
    is_complete = is_complete || other.log_odds > 0.0;
  }
  return join.best.log_odds + std::min(further, most_from_further_links) -
         (is_complete ? 0.0 : first_look_penalty);
}

void share_probability(std::vector<Join>& joins) {
  std::ranges::stable_sort(joins, std::greater(), &Join::log_odds);
  const double most = joins.empty() ? 0.0 : std::max(joins.front().log_odds, 0.0);
  double total = std::exp(-most);
  for (const Join& join : joins) {
    total += std::exp(join.log_odds - most);
  }
  for (Join& join : joins) {
    const auto is_degenerate = [](const Measurement& one) {
      return one.candidate->evidence.is_degenerate;
    };
    const bool can_slide =
        is_degenerate(join.best) && std::ranges::all_of(join.others, is_degenerate);
    join.probability = std::min(std::exp(join.log_odds - most) / total,
                                can_slide ? verify::doubtful_probability : 1.0);
  }
}

/// The sure links show how much scans of one place conflict at this site. What a link has beyond
/// that counts twice: among clean scans, a few conflicts are all that tells a room from its copy.
void allow_for_site(std::vector<Measurement>& all) {
  std::vector<double> usual;
  for (const Measurement& one : all) {
    if (one.log_odds > std::log(200.0)) {
      usual.push_back(verify::loss_to_conflicts(one.candidate->evidence));
    }
  }
  if (usual.size() < 2) {
    return;
  }
  const double limit = quantile(usual, 0.9) + 1.0;
  for (Measurement& one : all) {
    one.log_odds -= std::max(0.0, verify::loss_to_conflicts(one.candidate->evidence) - limit);
  }
}

}  // namespace

std::vector<Measurement> measurements_in(const PairwiseResults& results) {
  std::vector<Measurement> all;
  for (const auto& [ends, search] : results.searches) {
    for (const Candidate& candidate : search.candidates) {
      all.push_back({ends, &search, &candidate, verify::log_odds_of(candidate.evidence)});
    }
  }
  allow_for_site(all);
  for (const auto& [ends, link] : results.stated.links) {
    const double probability = std::min(*link.candidates[0].probability, 1.0 - 1e-12);
    all.push_back(
        {ends, &link, link.candidates.data(), std::log(probability / (1.0 - probability))});
  }
  std::erase_if(all, [&](const Measurement& one) {
    return one.log_odds < least_log_odds || one.search->is_faulty ||
           results.rulings.contains(one.ends);
  });
  std::ranges::stable_sort(all, std::greater(), &Measurement::log_odds);
  return all;
}

std::vector<Join> JoinRanking::between(const Forest& forest, std::span<const std::size_t> side,
                                       std::span<const std::size_t> other_side,
                                       const std::set<Ends>& unverified) const {
  std::vector<int> sides(stations_.size());
  std::ranges::for_each(side, [&](std::size_t station) { sides[station] = 1; });
  std::ranges::for_each(other_side, [&](std::size_t station) { sides[station] = -1; });
  std::vector<Measurement> open;
  std::ranges::copy_if(measurements_, std::back_inserter(open), [&](const Measurement& one) {
    return sides[one.ends.first] * sides[one.ends.second] < 0;
  });

  std::vector<Join> joins;
  while (!open.empty()) {
    Join join{.best = open.front()};
    const Ends ends = join.best.ends;
    const std::vector<Pose> poses = forest.poses_if(side, ends, join.best.candidate->pose);
    const Neighbourhood from(forest, ends.first, sides, {});
    const Neighbourhood to(forest, ends.second, sides, {});
    const auto links_to = [&](std::size_t at) { return std::min(from.links[at], to.links[at]); };
    std::erase_if(open, [&](const Measurement& one) {
      const auto [source, target] = one.ends;
      const bool agrees = agree_after(1 + links_to(source) + links_to(target), stations_, one.ends,
                                      poses[target].inverse() * poses[source], one.candidate->pose);
      if (agrees && one.ends != ends &&
          std::ranges::count(join.others, one.ends, &Measurement::ends) == 0) {
        join.others.push_back(one);
      }
      return agrees || one.candidate == join.best.candidate;
    });
    join.log_odds = log_odds_of_links(join);
    joins.push_back(std::move(join));
  }

  std::ranges::stable_sort(joins, std::greater(), &Join::log_odds);
  double bar = 0.0;
  for (std::size_t at = 0; at < std::min(joins.size(), most_verified_joins); ++at) {
    Join& join = joins[at];
    // One that cannot take a hundredth from the best is not worth the time.
    if (join.log_odds < std::max(bar - std::log(100.0), -2.5)) {
      break;
    }
    const Ends ends = join.best.ends;
    const Neighbourhood from(forest, ends.first, sides, unverified);
    const Neighbourhood to(forest, ends.second, sides, unverified);
    const std::vector<Prediction> near =
        checks_.near_pairs(from.first(most_asked_of_a_side), to.first(most_asked_of_a_side),
                           forest.poses_if(side, ends, join.best.candidate->pose), 30);
    const std::optional<double> change = pooled_change(join, near, checks_);
    join.log_odds += change ? pooled_log_odds(*change) : 0.0;
    bar = std::max(bar, join.log_odds);
  }
  share_probability(joins);
  return joins;
}

bool agree_after(std::size_t links, const Stations& stations, Ends ends, const Pose& one,
                 const Pose& other) {
  const surface::SurfacePair surfaces = surfaces_at(stations, ends);
  return surfaces.distance_between(one, other) <
         surfaces.same_pose_distance() * std::max(1.0, std::sqrt(0.5 * static_cast<double>(links)));
}

}  // namespace certalign::surveying
