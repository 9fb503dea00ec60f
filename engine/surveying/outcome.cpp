#include "engine/surveying/outcome.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "engine/base/text.hpp"
#include "engine/pipeline/stages/measure.hpp"
#include "engine/run/blocks.hpp"
#include "engine/surveying/links/link_list.hpp"
#include "engine/surveying/pose_graph/adjustment.hpp"
#include "engine/surveying/pose_graph/pose_graph.hpp"
#include "engine/surveying/pose_graph/relaxation.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::surveying {
namespace {

/// How far each of a group's stations lies from its stated pose, once the group is laid where most
/// of them are stated to be. `pose_of` leads into the group's frame.
template <typename PoseOf>
std::vector<std::optional<double>> moves_of(std::span<const std::size_t> members,
                                            const SurveyInputs& site, const StatedPoses& stated,
                                            PoseOf pose_of) {
  std::vector<std::optional<double>> best(members.size());
  std::pair<std::ptrdiff_t, double> best_fit{0, 0.0};
  for (const std::size_t anchor : members) {
    std::vector<std::optional<double>> moves;
    std::pair<std::ptrdiff_t, double> fit{0, 0.0};
    for (const std::size_t member : members) {
      const Station& station = *site.stations[member];
      std::optional<double>& move = moves.emplace_back();
      if (const std::optional<Pose> pose = stated.pose_between({member, anchor})) {
        move = station.voxel() *
               surface::SurfacePair{station.surface, station.surface}.distance_between(
                   *pose, pose_of(anchor).inverse() * pose_of(member));
        fit.first += *move < notable_move * station.voxel() ? 1 : 0;
      }
    }
    fit.second = -static_cast<double>(site.stations[anchor]->scan);
    if (fit.first > 0 && (best_fit.first == 0 || fit > best_fit)) {
      best = std::move(moves);
      best_fit = fit;
    }
  }
  return best;
}

/// The reference, or else the first scan of the group that keeps its stated pose.
std::size_t frame_station(const SurveyInputs& site, const StatedPoses& stated,
                          const SpanningForest& forest, std::size_t group) {
  const std::vector<std::size_t>& members = forest.members_with(group);
  const auto moves =
      moves_of(members, site, stated, [&](std::size_t station) { return forest.poses()[station]; });
  std::vector<std::tuple<bool, bool, std::size_t, std::size_t>> order;
  for (std::size_t at = 0; at < members.size(); ++at) {
    const Station& station = *site.stations[members[at]];
    order.emplace_back(station.scan != site.plan.reference,
                       moves[at] > notable_move * station.voxel(), station.scan, members[at]);
  }
  return std::get<3>(std::ranges::min(order));
}

std::string warning_for(const Placement& placement, const Group& group) {
  if (group.size == 1) {
    return "No link to another scan could be trusted.";
  }
  std::string warning;
  if (placement.probability < verify::clear_probability) {
    warning =
        "Its place is in doubt: it rests on a fixed link or a stated pose that the scans do not "
        "confirm. ";
  } else if (placement.hangs_on_one_link) {
    warning = "It hangs on a single link, which no loop checks. ";
  }
  if (placement.moved > notable_move * group.voxel) {
    warning += "It was moved " + rounded_text(*placement.moved) + " (RMS) from its stated pose. ";
  }
  return warning.substr(0, warning.find_last_not_of(' ') + 1);
}

/// The groups, and each scan where the assembly's trees put it, with its probability.
Survey placed(const SurveyInputs& site, const StatedPoses& stated, const Assembly& assembly) {
  const SpanningForest& forest = assembly.forest;
  Survey survey{.scans = std::vector<Placement>(site.scans.size(), {.probability = 0.0})};
  std::vector<Group> groups(site.scans.size());
  for (std::size_t scan = 0; scan < groups.size(); ++scan) {
    groups[scan] = {.frame = scan, .size = 1};
  }
  std::map<std::size_t, std::size_t> frames;
  for (std::size_t at = 0; at < site.stations.size(); ++at) {
    const Station& station = *site.stations[at];
    if (!frames.contains(forest.group_of(at))) {
      frames[forest.group_of(at)] = frame_station(site, stated, forest, at);
    }
    const std::size_t frame = frames[forest.group_of(at)];
    groups[station.scan] = {.frame = site.stations[frame]->scan,
                            .size = forest.members_with(at).size(),
                            .voxel = site.stations[frame]->voxel()};
    Placement& placement = survey.scans[station.scan];
    placement.graph_pose = placement.pose = at == frame ? Pose() : forest.pose_between({at, frame});
    placement.probability =
        groups[station.scan].size > 1 ? assembly.probability_between({at, frame}) : 0.0;
    // A camera stands well outside what it records, and its place would say little on a plan.
    const auto& sight = station.surface.sight;
    const bool stands_within =
        sight && (sight->viewpoint() - station.centre()).norm() < station.reach;
    placement.position = stands_within ? sight->viewpoint() : station.centre();
  }
  for (std::size_t scan = 0; scan < groups.size(); ++scan) {
    const auto known = std::ranges::find(survey.groups, groups[scan].frame, &Group::frame);
    survey.scans[scan].group = static_cast<std::size_t>(known - survey.groups.begin());
    if (known == survey.groups.end()) {
      survey.groups.push_back(groups[scan]);
    }
  }
  const auto largest = std::ranges::max_element(survey.groups, {}, [&](const Group& group) {
    return site.scans[group.frame].sample ? group.size : 0;
  });
  survey.main_group = site.plan.reference
                          ? survey.scans[*site.plan.reference].group
                          : static_cast<std::size_t>(largest - survey.groups.begin());
  return survey;
}

/// Sets how far each scan now lies from its stated pose, and warns of whatever needs a look. A scan
/// whose place is in doubt loses its error bar, which knows nothing of other places. `links` name
/// stations.
void add_warnings(Survey& survey, const SurveyInputs& site, const StatedPoses& stated,
                  std::span<const Link> links) {
  const auto placement_of = [&](std::size_t station) -> Placement& {
    return survey.scans[site.stations[station]->scan];
  };
  std::vector<std::vector<std::size_t>> members(survey.groups.size());
  for (std::size_t station = 0; station < site.stations.size(); ++station) {
    members[placement_of(station).group].push_back(station);
  }
  const std::vector<bool> hanging = hanging_scans(links, site.stations.size());
  for (const std::vector<std::size_t>& group : members) {
    const auto moves =
        moves_of(group, site, stated, [&](std::size_t at) { return placement_of(at).pose; });
    for (std::size_t at = 0; at < group.size(); ++at) {
      Placement& placement = placement_of(group[at]);
      placement.moved = group.size() > 1 ? moves[at] : std::nullopt;
      placement.hangs_on_one_link = hanging[group[at]];
      placement.warning = warning_for(placement, survey.groups[placement.group]);
      if (placement.probability < verify::clear_probability) {
        placement.uncertainty.reset();
      }
    }
  }
}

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
