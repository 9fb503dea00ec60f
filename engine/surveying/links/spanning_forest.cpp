#include "engine/surveying/links/spanning_forest.hpp"

#include <algorithm>
#include <array>

namespace certalign::surveying {

SpanningForest::SpanningForest(std::size_t stations) : neighbours_(stations), poses_(stations) {
  for (std::size_t station = 0; station < stations; ++station) {
    groups_.push_back(station);
    members_.push_back({station});
  }
}

bool SpanningForest::has_join(Ends ends) const {
  return std::ranges::count(neighbours_[ends.first], ends.second) > 0;
}

std::vector<Pose> SpanningForest::poses_if(std::span<const std::size_t> side, Ends ends,
                                           const Pose& pose) const {
  Pose move = poses_[ends.second] * pose * poses_[ends.first].inverse();
  if (std::ranges::count(side, ends.first) == 0) {
    move = move.inverse();
  }
  std::vector<Pose> poses = poses_;
  for (const std::size_t station : side) {
    poses[station] = move * poses[station];
  }
  return poses;
}

void SpanningForest::join(Ends ends, const Pose& pose) {
  std::size_t moved = groups_[ends.first];
  std::size_t kept = groups_[ends.second];
  if (members_[moved].size() > members_[kept].size()) {
    std::swap(moved, kept);
  }
  poses_ = poses_if(members_[moved], ends, pose);
  for (const std::size_t station : std::exchange(members_[moved], {})) {
    groups_[station] = kept;
    members_[kept].push_back(station);
  }
  neighbours_[ends.first].push_back(ends.second);
  neighbours_[ends.second].push_back(ends.first);
}

void SpanningForest::cut(Ends ends) {
  const std::array sides{side_of(ends.first, ends.second), side_of(ends.second, ends.first)};
  members_[groups_[ends.first]].clear();
  for (const std::vector<std::size_t>& side : sides) {
    members_[side.front()] = side;
    for (const std::size_t station : side) {
      groups_[station] = side.front();
    }
  }
  std::erase(neighbours_[ends.first], ends.second);
  std::erase(neighbours_[ends.second], ends.first);
}

std::vector<Ends> SpanningForest::edges() const {
  std::vector<Ends> all;
  for (std::size_t station = 0; station < neighbours_.size(); ++station) {
    for (const std::size_t other : neighbours_[station]) {
      if (station < other) {
        all.emplace_back(station, other);
      }
    }
  }
  return all;
}

std::vector<std::size_t> SpanningForest::side_of(std::size_t kept, std::size_t lost) const {
  std::vector<std::size_t> side{kept};
  std::vector<std::size_t> reached_from{lost};
  for (std::size_t at = 0; at < side.size(); ++at) {
    for (const std::size_t next : neighbours_[side[at]]) {
      if (next != reached_from[at]) {
        reached_from.push_back(side[at]);
        side.push_back(next);
      }
    }
  }
  return side;
}

std::vector<std::size_t> SpanningForest::path_between(Ends ends) const {
  return shortest_path(neighbours_, ends);
}

std::vector<std::size_t> shortest_path(std::span<const std::vector<std::size_t>> neighbours,
                                       Ends ends, bool round_about) {
  const auto [first, last] = ends;
  std::vector<std::optional<std::size_t>> onward(neighbours.size());
  onward[last] = last;
  std::vector<std::size_t> reached{last};
  for (std::size_t at = 0; at < reached.size() && !onward[first]; ++at) {
    for (const std::size_t next : neighbours[reached[at]]) {
      const bool is_barred = round_about && at == 0 && next == first;
      if (!onward[next] && !is_barred) {
        onward[next] = reached[at];
        reached.push_back(next);
      }
    }
  }
  if (!onward[first]) {
    return {};
  }
  std::vector<std::size_t> path{first};
  while (path.back() != last) {
    path.push_back(*onward[path.back()]);
  }
  return path;
}

}  // namespace certalign::surveying
