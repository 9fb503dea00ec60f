#include "engine/surveying/outcome.hpp"

#include <algorithm>

#include "engine/pipeline/stages/measure.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surveying/links/link_list.hpp"
#include "engine/surveying/placements.hpp"
#include "engine/surveying/pose_graph/adjustment.hpp"
#include "engine/surveying/pose_graph/loops.hpp"
#include "engine/surveying/pose_graph/relaxation.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::surveying {
namespace {

/// `links` name stations, and the survey's name scans.
void take_links(Survey& survey, const SurveyInputs& site, const PairwiseResults& results,
                const Assembly& assembly, std::vector<Link> links) {
  add_warnings(survey, site, results.stated, links);
  survey.joins = possible_joins(assembly);
  for (PossibleJoin& join : survey.joins) {
    join.source = site.stations[join.source]->scan;
    join.target = site.stations[join.target]->scan;
  }
  survey.loops = loops_of(links, site.stations.size());
  for (Loop& loop : survey.loops) {
    for (std::size_t& member : loop.scans) {
      member = site.stations[member]->scan;
    }
  }
  for (Link& link : links) {
    link.source = site.stations[link.source]->scan;
    link.target = site.stations[link.target]->scan;
    if (link.ties) {
      link.residual = Edge{.pose = link.pose, .ties = *link.ties}.distance_from(
          survey.scans[link.target].pose.inverse() * survey.scans[link.source].pose);
    }
  }
  std::ranges::sort(links, {},
                    [](const Link& link) { return Ends(std::minmax(link.source, link.target)); });
  survey.links = std::move(links);
}

/// Only the user's word or the stated poses hold it.
bool is_unverified(const Link& link) {
  return (link.from == LinkOrigin::hand || link.from == LinkOrigin::stated) &&
         link.verdict != Verdict::clear;
}

/// Refines a link on its own two scans and gives it ties. Returns its overlap if shape holds it.
std::optional<Overlap> measure_link(Link& link, const SurveyInputs& site,
                                    const PairwiseResults& results, const RunControl& control) {
  const Station& source = *site.stations[link.source];
  Overlap overlap(source, *site.stations[link.target], link.pose);
  const bool is_large = overlap.points().size() >= 4;
  link.ties =
      ties_of(is_large ? overlap.points() : sample_of(source.prepared.downsampled.points, 200),
              3.0 * source.voxel());
  const Ends ends{link.source, link.target};
  const bool is_held_otherwise = link.from == LinkOrigin::search
                                     ? results.searches.at(ends).needs_colour_edges
                                     : is_unverified(link);
  if (!link.used || !is_large || is_held_otherwise) {
    return std::nullopt;
  }
  if (link.from != LinkOrigin::hand) {
    link.pose = overlap.refined(link.pose, site.plan.settings.model(), control);
  }
  return overlap;
}

void solve_group(Survey& survey, const SurveyInputs& site, std::vector<std::size_t> members,
                 std::span<Link> links, std::span<const std::optional<Overlap>> overlaps,
                 const RunControl& control) {
  std::ranges::sort(members);
  const auto place_of = [&](std::size_t station) {
    return static_cast<std::size_t>(std::ranges::find(members, station) - members.begin());
  };
  Group& group = survey.groups[survey.scans[site.stations[members.front()]->scan].group];
  PoseGraph all{.model = site.plan.settings.model(), .voxel = group.voxel};
  std::vector<const Station*> stations;
  std::vector<Pose> poses;
  for (const std::size_t member : members) {
    const Station& station = *site.stations[member];
    all.anchor = station.scan == group.frame ? stations.size() : all.anchor;
    all.centres.push_back(station.centre());
    stations.push_back(&station);
    poses.push_back(survey.scans[station.scan].pose);
  }
  PoseGraph kept = all;
  std::vector<std::size_t> listed;
  for (std::size_t at = 0; at < links.size(); ++at) {
    if (const Link& link = links[at]; link.used && place_of(link.source) < members.size()) {
      all.edges.push_back({place_of(link.source), place_of(link.target), link.pose, *link.ties,
                           link.from == LinkOrigin::hand || is_unverified(link)});
      listed.push_back(at);
    }
  }

  const std::vector<bool> strays = stray_edges(all, poses, control);
  std::vector<const Overlap*> surfaces;
  for (std::size_t edge = 0; edge < listed.size(); ++edge) {
    const std::size_t at = listed[edge];
    if (strays[edge]) {
      links[at].used = false;
      links[at].verdict = Verdict::ambiguous;
      links[at].probability = verify::doubtful_probability;
      links[at].reason = "It is about right, but the other links leave it over a voxel out.";
    } else {
      kept.edges.push_back(all.edges[edge]);
      surfaces.push_back(overlaps[at] ? &*overlaps[at] : nullptr);
    }
  }
  poses = least_squares_poses(kept, std::move(poses), control);
  const PoseGraphProof proof = prove(kept, poses, control);
  group.status = proof.status;
  group.certificate = proof.certificate;

  const Adjustment adjusted = adjust(kept, stations, surfaces, poses, control);
  for (std::size_t at = 0; at < stations.size(); ++at) {
    Placement& placement = survey.scans[stations[at]->scan];
    placement.graph_pose = poses[at];
    placement.pose = adjusted.poses[at];
    placement.uncertainty = adjusted.uncertainties[at];
  }
}

}  // namespace

Survey draft_of(const SurveyInputs& site, const PairwiseResults& results,
                const Assembly& assembly) {
  Survey survey = placed(site, results.stated, assembly);
  take_links(survey, site, results, assembly, links_of(site.stations, results, assembly));
  return survey;
}

Survey finish(const SurveyInputs& site, const PairwiseResults& results, const Assembly& assembly,
              PairChecks& checks, const RunControl& control) {
  const SpanningForest& forest = assembly.forest;
  control.begin_stage("predicting links");
  std::vector<Link> links = links_of(site.stations, results, assembly);
  add_predicted_links(links, results, assembly, checks);

  control.begin_stage("measuring links");
  const RunControl quiet = control.silent();
  std::vector<std::optional<Overlap>> overlaps(links.size());
  for_each_block(links.size(), 1, control, [&](std::size_t at, std::size_t /*end*/) {
    Link& link = links[at];
    const bool is_exposed = link.pair_verdict == Verdict::clear &&
                            link.from == LinkOrigin::search &&
                            forest.connects({link.source, link.target});
    if (link.used || is_exposed) {
      overlaps[at] = measure_link(link, site, results, quiet);
    }
    if (!link.is_dropped() && (link.used || link.pose != Pose())) {
      link.overlap = pipeline::with_overlap({.final_pose = link.pose},
                                            surfaces_at(site.stations, {link.source, link.target}))
                         .overlap.value_or(0.0);
    }
  });

  control.begin_stage("refining");
  Survey survey = placed(site, results.stated, assembly);
  for (std::size_t station = 0; station < site.stations.size(); ++station) {
    if (forest.group_of(station) == station && forest.members_with(station).size() > 1) {
      solve_group(survey, site, forest.members_with(station), links, overlaps, quiet);
    }
  }
  take_links(survey, site, results, assembly, std::move(links));
  survey.refined = true;
  return survey;
}

}  // namespace certalign::surveying
