#include "engine/surveying/links/link_list.hpp"

#include <algorithm>
#include <utility>

#include "engine/verify/verdict.hpp"

namespace certalign::surveying {
namespace {

void conclude(Link& link, double probability, std::string reason) {
  link.probability = probability;
  link.verdict = verify::verdict_at(probability);
  link.reason = std::move(reason);
}

/// For a link between two groups.
void conclude_open(Link& link, const Assembly& assembly, const Search& search) {
  const auto known = assembly.open_links.find({link.source, link.target});
  if (known == assembly.open_links.end()) {
    if (search.is_clear()) {
      conclude(link, verify::doubtful_probability,
               "The two scans fit, and the run ended before the others could be asked.");
    }
  } else if (known->second >= verify::clear_probability) {
    conclude(link, verify::doubtful_probability,
             "The two scans fit, but not well enough to move them far from their stated poses.");
  } else if (verify::verdict_at(known->second) > link.verdict && !search.is_faulty &&
             !search.candidates.front().evidence.is_degenerate) {
    conclude(link, known->second,
             "The two scans fit, but the others contradict this pose, fit another as well, or show "
             "that scans of one place differ less here.");
  } else if (verify::verdict_at(known->second) == link.verdict) {
    link.probability = known->second;
  }
}

Link measured_link(const Stations& stations, const Assembly& assembly, Ends ends,
                   const Search& search) {
  Link link{.source = ends.first, .target = ends.second, .pair_verdict = search.assessment.verdict};
  conclude(link, search.assessment.probability.value_or(0.0), search.assessment.reason);
  if (search.candidates.empty()) {
    return link;
  }
  link.pose = search.candidates.front().pose;
  if (!assembly.forest.connects(ends)) {
    conclude_open(link, assembly, search);
    return link;
  }
  const double placed = assembly.probability_between(ends);
  const auto agreeing = std::ranges::find_if(search.candidates, [&](const Candidate& one) {
    return assembly.agrees_with(stations, ends, one.pose);
  });
  const bool stands = search.is_clear() && agreeing == search.candidates.begin();
  link.used = stands || (assembly.forest.has_join(ends) && agreeing != search.candidates.end());
  if (stands) {
    link.probability = std::max(*link.probability, placed);
  } else if (link.used) {
    link.pose = agreeing->pose;
    conclude(link, placed, "The two scans alone leave doubt. Other links agree with this pose.");
  } else if (agreeing != search.candidates.begin()) {
    conclude(link,
             std::min(*link.probability, 1.0 - std::max(placed, verify::doubtful_probability)),
             "Its loop does not close: more probable links put these scans elsewhere.");
  }
  return link;
}

std::vector<Link>::iterator link_at(std::vector<Link>& links, Ends ends) {
  const auto found = std::ranges::find(
      links, ends, [](const Link& link) { return Ends(link.source, link.target); });
  return found != links.end() ? found
                              : links.insert(found, {.source = ends.first, .target = ends.second});
}

/// Those of each station's overlaps that are the largest.
std::vector<Prediction> largest_overlaps(const SpanningForest& forest, PairChecks& checks) {
  constexpr std::size_t most_for_a_station = 6;
  std::map<Ends, Pose> chosen;
  for (std::size_t station = 0; station < forest.poses().size(); ++station) {
    const std::vector<Prediction> near = checks.near_pairs(
        std::array{station}, forest.members_with(station), forest.poses(), 3 * most_for_a_station);
    std::vector<std::pair<double, std::size_t>> overlaps;
    for (const RoughCheck& rough : checks.rough_checks(near)) {
      overlaps.emplace_back(rough.overlap, overlaps.size());
    }
    std::ranges::sort(overlaps, std::greater());
    overlaps.resize(std::min(overlaps.size(), most_for_a_station));
    for (const auto& [overlap, at] : overlaps) {
      if (overlap >= least_overlap) {
        chosen.emplace(near[at].ends, near[at].pose);
      }
    }
  }
  std::vector<Prediction> predictions;
  for (const auto& [ends, pose] : chosen) {
    predictions.push_back({ends, pose});
  }
  return predictions;
}

}  // namespace

std::vector<Link> links_of(const Stations& stations, const PairwiseResults& results,
                           const Assembly& assembly) {
  std::vector<Link> links;
  for (const auto& [ends, search] : results.searches) {
    links.push_back(measured_link(stations, assembly, ends, search));
  }
  for (const auto& [ends, stated] : results.stated.links) {
    if (Link& link = *link_at(links, ends); !link.used) {
      link = measured_link(stations, assembly, ends, stated);
      link.from = LinkOrigin::stated;
      link.reason = link.used ? "The scans bear out their stated poses." : link.reason;
    }
  }
  for (const Ends& ends : assembly.unverified) {
    Link& link = *link_at(links, ends);
    link.pose = assembly.forest.pose_between(ends);
    link.from = LinkOrigin::stated;
    link.used = true;
    conclude(link, assembly.cuts.at(ends), "As the scans' poses state. No overlap checks it.");
  }
  for (const auto& [ends, pose] : results.user_constraints) {
    Link& link = *link_at(links, ends);
    link.from = LinkOrigin::hand;
    link.pose = pose.value_or(Pose());
    link.used = pose && assembly.agrees_with(stations, ends, *pose);
    if (!link.used) {
      conclude(link, 0.0,
               pose ? "Fixed by hand, but other fixed links put these scans elsewhere."
                    : "Dropped by hand.");
    } else {
      const double probability = assembly.probability_between(ends);
      conclude(link, probability,
               probability >= verify::clear_probability
                   ? "Fixed by hand, and the scans agree with it."
                   : "Fixed by hand. The scans do not bear it out.");
    }
  }
  return links;
}

void add_predicted_links(std::vector<Link>& links, const PairwiseResults& results,
                         const Assembly& assembly, PairChecks& checks) {
  std::vector<Prediction> predictions = largest_overlaps(assembly.forest, checks);
  std::erase_if(predictions,
                [&](const Prediction& one) { return results.user_constraints.contains(one.ends); });
  const std::vector<Check> made = checks.checks(predictions);
  for (std::size_t at = 0; at < made.size(); ++at) {
    if (!made[at].is_link()) {
      continue;
    }
    Link& link = *link_at(links, predictions[at].ends);
    if (!link.used && link.pair_verdict != Verdict::clear) {
      link.pose = made[at].pose;
      link.from = LinkOrigin::prediction;
      link.used = true;
      conclude(link, assembly.probability_between(predictions[at].ends),
               "Other links predicted this pose. It adds precision, and is no evidence for them.");
    }
  }
}

std::vector<PossibleJoin> possible_joins(const Assembly& assembly) {
  constexpr int most_for_a_group = 4;
  std::vector<int> counts(assembly.forest.poses().size());
  std::vector<PossibleJoin> joins;
  for (const Join& join : assembly.open_joins) {
    const auto [source, target] = join.best.ends;
    const int fewest = std::min(counts[assembly.forest.group_of(source)]++,
                                counts[assembly.forest.group_of(target)]++);
    if (join.probability >= 0.05 && fewest < most_for_a_group) {
      // One that is clear by the scans alone was refused for the stated poses' sake.
      joins.push_back({source, target, join.best.candidate->pose,
                       join.probability < verify::clear_probability
                           ? join.probability
                           : verify::doubtful_probability});
    }
  }
  return joins;
}

}  // namespace certalign::surveying
