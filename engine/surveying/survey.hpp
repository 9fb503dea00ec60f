#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "engine/pipeline/cleaning.hpp"
#include "engine/run/report.hpp"
#include "engine/surveying/control/control.hpp"
#include "engine/surveying/scan.hpp"

namespace certalign::surveying {

// Many scans in one frame, and the evidence for it. Scans are named by their place among the
// inputs. See docs/surveys.md.

/// A link that the user fixed or dropped.
struct UserConstraint {
  std::size_t source = 0;
  std::size_t target = 0;
  std::optional<Pose> pose;  ///< Links them so. Empty drops their link.

  bool is_about(std::size_t one, std::size_t other) const {
    return std::minmax(source, target) == std::minmax(one, other);
  }
  bool operator==(const UserConstraint&) const = default;
};

/// What is asked for.
struct Plan {
  Settings settings;  ///< Only the motion, axis, voxel, time limit and threads are read.
  std::optional<std::size_t> reference;  ///< Its group takes its frame.
  std::vector<UserConstraint> user_constraints;
  /// Each scan's starting pose, if it has one, in the place of what the files state. May be empty.
  std::vector<std::optional<Pose>> starts;
  bool ignores_poses = false;   ///< Those that the files state.
  pipeline::Cleaning cleaning;  ///< For linking only. What is written keeps all its points.
  Control control;

  bool operator==(const Plan&) const = default;
};

/// In voxels. A smaller move only refines a stated pose.
inline constexpr double notable_move = 3.0;

struct Placement {
  Pose pose;  ///< Into the frame of its group.
  std::size_t group = 0;
  Pose graph_pose;  ///< Before the surfaces refined it. The certificate is about this.
  std::optional<Vector3> position;  ///< Of its scanner, or else its middle, in its own frame.
  std::optional<Uncertainty> uncertainty;  ///< Against the scan whose frame it takes.
  bool hangs_on_one_link = false;
  std::string warning;
  /// That it is in the right place in its group, and zero if it is alone. Empty in a project that
  /// was saved before format 3.
  std::optional<double> probability;
  std::optional<double> moved;  ///< From its stated pose, RMS, if it has one and is not alone.
};

enum class LinkOrigin : std::uint8_t { search, prediction, hand, stated };

constexpr std::string_view name_of(LinkOrigin origin) {
  constexpr std::array names{"search", "prediction", "hand", "stated"};
  return names.at(static_cast<std::size_t>(origin));
}

/// Six points with the mean and the spread of an overlap.
using Ties = std::array<Vector3, 6>;

struct Link {
  std::size_t source = 0;
  std::size_t target = 0;
  Pose pose;  ///< Of the source on the target, from these two scans alone.
  LinkOrigin from = LinkOrigin::search;
  Verdict verdict = Verdict::none;      ///< In the light of all the scans.
  std::optional<Verdict> pair_verdict;  ///< Of the two alone, if they were searched.
  bool used = false;
  std::string reason;
  double overlap = 0.0;  ///< As in a `Report`.
  /// How far the scans' poses are from this link's, RMS over the overlap. Empty between groups.
  std::optional<double> residual;
  std::optional<Ties> ties;           ///< In the source's frame, if it took part in the pose graph.
  std::optional<double> probability;  ///< Its verdict is a range of this.

  bool is_dropped() const { return from == LinkOrigin::hand && !used && pose == Pose(); }
};

/// The shortest way round from one end of a link to the other.
struct Loop {
  std::vector<std::size_t> scans;
  double misclosure = 0.0;  ///< RMS, over the overlap of its first and last scan.
  double rotation_degrees = 0.0;
  bool closes = true;  ///< Otherwise the link from its last scan to its first was left out.
};

struct Group {
  std::size_t frame = 0;  ///< The scan that does not move.
  std::size_t size = 0;
  double voxel = 0.0;
  Status status = Status::unproven;
  std::optional<Certificate> certificate;
  /// Set if control points put it in their map frame, so that its `frame` moves too. The text names
  /// the coordinate system, and may be empty.
  std::optional<std::string> map_system;

  bool is_alone() const { return size == 1 && !map_system; }
};

/// One way in which two groups might join. Fixing this link takes it.
struct PossibleJoin {
  std::size_t source = 0;
  std::size_t target = 0;
  Pose pose;
  double probability = 0.0;
};

struct Survey {
  std::vector<Placement> scans;
  std::vector<Link> links;
  std::vector<Loop> loops;
  std::vector<Group> groups;   ///< In the order of their first scans.
  std::size_t main_group = 0;  ///< The reference's, or else the largest.
  bool stopped = false;        ///< Stop or the time limit cut the work short.
  bool refined = false;        ///< The pose graphs were solved, and refined on the surfaces.
  std::size_t searches = 0;
  double seconds = 0.0;
  std::vector<PossibleJoin> joins;            ///< The most probable first.
  std::size_t untried_pairs = 0;              ///< Between groups, and not searched in full.
  std::vector<ControlResidual> control;       ///< One for each of the plan's points.
  std::vector<std::string> control_warnings;  ///< Sentences.
};

}  // namespace certalign::surveying
