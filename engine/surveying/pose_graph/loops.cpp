#include "engine/surveying/pose_graph/loops.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "engine/surveying/links/spanning_forest.hpp"
#include "engine/surveying/pose_graph/pose_graph.hpp"

namespace certalign::surveying {
namespace {

std::vector<std::vector<std::size_t>> neighbours_in_use(std::span<const Link> links,
                                                        std::size_t scans) {
  std::vector<std::vector<std::size_t>> neighbours(scans);
  for (const Link& link : links) {
    if (link.used) {
      neighbours[link.source].push_back(link.target);
      neighbours[link.target].push_back(link.source);
    }
  }
  return neighbours;
}

}  // namespace

std::vector<Loop> loops_of(std::span<const Link> links, std::size_t scans) {
  const std::vector<std::vector<std::size_t>> neighbours = neighbours_in_use(links, scans);
  std::map<Ends, Pose> steps;
  for (const Link& link : links) {
    steps[{link.source, link.target}] = link.pose;
    steps[{link.target, link.source}] = link.pose.inverse();
  }
  std::set<std::set<std::size_t>> known;
  std::vector<Loop> loops;
  for (const Link& link : links) {
    const std::vector<std::size_t> path =
        shortest_path(neighbours, {link.source, link.target}, true);
    if (!link.ties || path.empty() ||
        (!known.emplace(path.begin(), path.end()).second && link.used)) {
      continue;
    }
    Pose round;
    for (std::size_t at = 1; at < path.size(); ++at) {
      round = steps.at({path[at - 1], path[at]}) * round;
    }
    loops.push_back({path, Edge{.pose = link.pose, .ties = *link.ties}.distance_from(round),
                     to_degrees(angle_between(round.rotation, link.pose.rotation)), link.used});
  }
  return loops;
}

std::vector<bool> hanging_scans(std::span<const Link> links, std::size_t scans) {
  const std::vector<std::vector<std::size_t>> neighbours = neighbours_in_use(links, scans);
  SpanningForest groups(scans);
  SpanningForest bodies(scans);
  for (const Link& link : links) {
    const Ends ends{link.source, link.target};
    if (link.used && !groups.connects(ends)) {
      groups.join(ends, {});
    }
    if (link.used && !bodies.connects(ends) && !shortest_path(neighbours, ends, true).empty()) {
      bodies.join(ends, {});
    }
  }
  std::vector<bool> hanging(scans);
  const auto body_size = [&](std::size_t scan) { return bodies.members_with(scan).size(); };
  for (std::size_t scan = 0; scan < scans; ++scan) {
    const std::vector<std::size_t>& group = groups.members_with(scan);
    const std::size_t in_body = std::ranges::max(group, {}, body_size);
    hanging[scan] =
        group.size() > 1 && (body_size(in_body) == 1 || !bodies.connects({scan, in_body}));
  }
  return hanging;
}

}  // namespace certalign::surveying
