#include "engine/surveying/links/link_list.hpp"

#include <algorithm>

#include "engine/base/text.hpp"

namespace certalign::surveying {
namespace {

void conclude(Link& link, Verdict verdict, const char* reason) {
  link.verdict = verdict;
  link.reason = reason;
}

void object(Link& link, Objection objection) {
  switch (objection) {
    case Objection::contradicted:
      return conclude(link, Verdict::none,
                      "The two scans fit, but that would put surfaces where other scans saw empty "
                      "space.");
    case Objection::look_alike:
      return conclude(link, Verdict::ambiguous,
                      "The two scans fit, but differ more than scans of one place do here. They "
                      "may be two places that look alike.");
    case Objection::outvoted:
      return conclude(link, Verdict::none,
                      "It does not close its loops, and the other links have the better evidence.");
    case Objection::tied:
      return conclude(link, Verdict::ambiguous,
                      "It conflicts with another link that has as much evidence. Fix the right "
                      "one, or drop the wrong one.");
  }
}

Link searched_link(const Stations& stations, const Assembly& assembly, Ends ends,
                   const Search& search) {
  Link link{.source = ends.first,
            .target = ends.second,
            .verdict = search.verdict,
            .pair_verdict = search.verdict,
            .reason = search.reason};
  if (search.candidates.empty()) {
    return link;
  }
  const Forest& forest = assembly.forest;
  const auto agreeing = std::ranges::find_if(search.candidates, [&](const Candidate& one) {
    return forest.connects(ends) && agrees_with(forest, stations, ends, one.pose);
  });
  const bool stands = search.is_clear() && agreeing == search.candidates.begin();
  link.used = stands || forest.has_join(ends);
  const Candidate& shown = link.used ? *agreeing : search.candidates.front();
  link.pose = shown.pose;
  link.overlap = shown.evidence.coinciding;
  if (link.used && !stands) {
    conclude(
        link, Verdict::clear,
        "The two scans alone leave doubt. A loop singles out this pose among their candidates.");
  } else if (!link.used && forest.connects(ends) && agreeing != search.candidates.begin()) {
    conclude(link, Verdict::none,
             "Its loop does not close: the other links put these scans elsewhere.");
  } else if (const auto found = assembly.objections.find(ends);
             !link.used && found != assembly.objections.end()) {
    object(link, found->second);
  } else if (link.used &&
             shown.evidence.violations > refuting_factor * assembly.most_seen_through) {
    conclude(link, Verdict::ambiguous,
             "The two scans fit, but differ far more than others do here. Something has moved, or "
             "they are two places that look alike.");
  } else if (!link.used && search.is_clear()) {
    conclude(link, Verdict::ambiguous,
             "The two scans fit, and the run ended before the others could be asked.");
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
std::vector<Prediction> largest_overlaps(const Forest& forest, Witnesses& witnesses) {
  constexpr std::size_t most_for_a_station = 6;
  std::map<Ends, Pose> chosen;
  for (std::size_t station = 0; station < forest.poses().size(); ++station) {
    const std::vector<Prediction> near = witnesses.near_pairs(
        std::array{station}, forest.members_with(station), forest.poses(), 3 * most_for_a_station);
    std::vector<std::pair<double, std::size_t>> overlaps;
    for (const Glimpse& glimpse : witnesses.glimpses(near)) {
      overlaps.emplace_back(glimpse.overlap, overlaps.size());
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

std::vector<Link> links_of(const Stations& stations, const Findings& findings,
                           const Assembly& assembly) {
  std::vector<Link> links;
  for (const auto& [ends, search] : findings.searches) {
    links.push_back(searched_link(stations, assembly, ends, search));
  }
  for (const auto& [ends, pose] : findings.rulings) {
    Link& link = *link_at(links, ends);
    link.from = LinkOrigin::hand;
    link.pose = pose.value_or(Pose());
    link.used = pose && assembly.forest.connects(ends) &&
                agrees_with(assembly.forest, stations, ends, *pose);
    if (link.used) {
      conclude(link, Verdict::ambiguous, "Fixed by hand. The scans do not bear it out.");
    } else {
      conclude(link, Verdict::none,
               pose ? "Fixed by hand, but other fixed links put these scans elsewhere."
                    : "Dropped by hand.");
    }
  }
  return links;
}

void add_predicted_links(std::vector<Link>& links, const Findings& findings,
                         const Assembly& assembly, Witnesses& witnesses) {
  std::vector<Prediction> predictions = largest_overlaps(assembly.forest, witnesses);
  std::erase_if(predictions,
                [&](const Prediction& one) { return findings.rulings.contains(one.ends); });
  for (const Link& link : links) {
    if (link.used && link.from == LinkOrigin::hand) {
      predictions.push_back({{link.source, link.target}, link.pose});
    }
  }
  const std::vector<Check> checks = witnesses.checks(predictions);
  for (std::size_t at = 0; at < checks.size(); ++at) {
    const auto& [pose, evidence, is_link] = checks[at];
    if (!is_link) {
      continue;
    }
    Link& link = *link_at(links, predictions[at].ends);
    const bool is_clean = evidence.violations <= refuting_factor * assembly.most_seen_through;
    if (link.from == LinkOrigin::hand) {
      link.overlap = evidence.coinciding;
      if (is_clean && evidence.agreement > 0.6) {
        conclude(link, Verdict::clear, "Fixed by hand, and the scans agree with it.");
      }
    } else if (!link.used && link.pair_verdict != Verdict::clear) {
      link.pose = pose;
      link.from = LinkOrigin::prediction;
      link.overlap = evidence.coinciding;
      link.used = true;
      link.verdict = is_clean ? Verdict::clear : Verdict::ambiguous;
      link.reason = "Other links predicted this pose, and " + percent_text(evidence.coinciding) +
                    " of the smaller scan coincides under it." +
                    (is_clean ? "" : " But one scan saw through much of the other.");
    }
  }
}

}  // namespace certalign::surveying
