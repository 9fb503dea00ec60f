#include "engine/surveying/placements.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "engine/base/text.hpp"
#include "engine/surveying/pose_graph/loops.hpp"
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

}  // namespace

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

}  // namespace certalign::surveying
