#include "engine/surveying/links/joins.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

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
/// What goes well beyond the site's usual conflicts counts once more, in full.
double pooled_log_odds(const Evidence& own, const Evidence& pooled, double usual_loss) {
  constexpr double usual_across_a_cut = 2.0;
  const double change = verify::log_odds_of(pooled) - verify::log_odds_of(own);
  return 0.4 + 0.6 * std::min(change, 0.0) -
         std::max(0.0, verify::loss_to_conflicts(pooled) - usual_loss - usual_across_a_cut);
}

/// A first look may have missed a better pose.
constexpr double first_look_penalty = 3.0;

constexpr std::size_t unreached = ~std::size_t{0};

/// The stations of one side in the order of their distance from one of them, along the tree.
struct Neighbourhood {
  std::vector<std::size_t> nearest;
  std::vector<std::size_t> links;  ///< For each station of the survey, or `unreached`.

  Neighbourhood(const SpanningForest& forest, std::size_t start, const std::vector<int>& sides,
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

/// The evidence of the join's best link, with the conflicts of the other scans on both sides. Their
/// overlap does not count, since the link itself predicted their poses.
std::optional<Evidence> pooled_evidence(const Join& join, std::span<const Prediction> near,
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
  return verify::with_conflicts(join.best.candidate->evidence, pooled);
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

/// The log-odds that sure links lose to their conflicts at this site, with a margin.
double usual_loss_in(const PairwiseResults& results) {
  std::vector<double> losses;
  for (const auto& [ends, search] : results.searches) {
    for (const Candidate& candidate : search.candidates) {
      if (verify::log_odds_of(candidate.evidence) > std::log(200.0)) {
        losses.push_back(verify::loss_to_conflicts(candidate.evidence));
      }
    }
  }
  return losses.size() < 2 ? std::numeric_limits<double>::infinity() : quantile(losses, 0.9) + 1.0;
}

/// Of every pair that the user has not ruled on, the most probable first. What a link loses beyond
/// the usual counts twice: among clean scans, a few conflicts are all that tells a room from its
/// copy.
std::vector<Measurement> measurements_in(const PairwiseResults& results, double usual_loss) {
  std::vector<Measurement> all;
  for (const auto& [ends, search] : results.searches) {
    for (const Candidate& candidate : search.candidates) {
      const double excess = verify::loss_to_conflicts(candidate.evidence) - usual_loss;
      all.push_back({ends, &search, &candidate,
                     verify::log_odds_of(candidate.evidence) - std::max(excess, 0.0)});
    }
  }
  for (const auto& [ends, link] : results.stated.links) {
    const double probability = std::min(*link.candidates[0].probability, 1.0 - 1e-12);
    all.push_back(
        {ends, &link, link.candidates.data(), std::log(probability / (1.0 - probability))});
  }
  std::erase_if(all, [&](const Measurement& one) {
    return one.log_odds < least_log_odds || one.search->is_faulty ||
           results.user_constraints.contains(one.ends);
  });
  std::ranges::stable_sort(all, std::greater(), &Measurement::log_odds);
  return all;
}

}  // namespace

JoinRanking::JoinRanking(const Stations& stations, const PairwiseResults& results,
                         PairChecks& checks)
    : stations_(stations),
      usual_loss_(usual_loss_in(results)),
      measurements_(measurements_in(results, usual_loss_)),
      checks_(checks) {}

std::vector<Join> JoinRanking::between(const SpanningForest& forest,
                                       std::span<const std::size_t> side,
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
    if (const std::optional<Evidence> pooled = pooled_evidence(join, near, checks_)) {
      join.log_odds += pooled_log_odds(join.best.candidate->evidence, *pooled, usual_loss_);
    }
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
