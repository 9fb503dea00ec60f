#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/geometry/pose.hpp"
#include "engine/surveying/stations/station.hpp"

namespace certalign::surveying {

/// Stations joined into groups, each by a tree of links that gives their poses.
class SpanningForest {
 public:
  explicit SpanningForest(std::size_t stations);

  /// Names a group by one of its stations.
  std::size_t group_of(std::size_t station) const { return groups_[station]; }
  const std::vector<std::size_t>& members_with(std::size_t station) const {
    return members_[groups_[station]];
  }
  bool connects(Ends ends) const { return groups_[ends.first] == groups_[ends.second]; }
  bool has_join(Ends ends) const;
  const std::vector<std::size_t>& neighbours_of(std::size_t station) const {
    return neighbours_[station];
  }

  /// Each into the frame of its group.
  const std::vector<Pose>& poses() const { return poses_; }
  Pose pose_between(Ends ends) const { return poses_[ends.second].inverse() * poses_[ends.first]; }
  /// The poses, with `side` moved as one so that two stations have this pose between them. Just one
  /// of the two is on that side.
  std::vector<Pose> poses_if(std::span<const std::size_t> side, Ends ends, const Pose& pose) const;

  void join(Ends ends, const Pose& pose);
  /// Undoes a join. The poses stay as they are.
  void cut(Ends ends);
  /// All the joins, the lower station first.
  std::vector<Ends> edges() const;

  /// The stations that would stay with `kept` if its join to `lost` were cut.
  std::vector<std::size_t> side_of(std::size_t kept, std::size_t lost) const;
  std::vector<std::size_t> path_between(Ends ends) const;

 private:
  std::vector<std::size_t> groups_;
  std::vector<std::vector<std::size_t>> members_;
  std::vector<std::vector<std::size_t>> neighbours_;
  std::vector<Pose> poses_;
};

/// The shortest way between two vertices, both included, or none. With `round_about` it does not
/// take an edge that joins them directly.
std::vector<std::size_t> shortest_path(std::span<const std::vector<std::size_t>> neighbours,
                                       Ends ends, bool round_about = false);

}  // namespace certalign::surveying
