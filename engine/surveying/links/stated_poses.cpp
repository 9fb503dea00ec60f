#include "engine/surveying/links/stated_poses.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "engine/candidates/hypotheses.hpp"
#include "engine/candidates/pose_family.hpp"
#include "engine/io/text/words.hpp"
#include "engine/run/blocks.hpp"
#include "engine/verify/model.hpp"

namespace certalign::surveying {
namespace {

using Statements = std::vector<std::optional<StatedPoses::Statement>>;

/// No search chose a stated pose for how well it fits, so it fits by chance far less often.
constexpr double stated_odds = 50.0;

bool has_map_coordinates(const Station& station) {
  return station.centre().norm() > 100.0 * station.reach;
}

bool is_in_scanner_frame(const Station& station) {
  return station.surface.sight && station.surface.sight->viewpoint().isZero(0.0);
}

/// Reading applies an E57's or a PTX's poses, so these are all the identity.
Statements statements_in_files(std::span<const Scan> scans, const Stations& stations) {
  std::map<std::string, std::vector<std::size_t>> posed_files;
  std::map<std::string, std::size_t> frames;
  Statements statements(stations.size());
  for (std::size_t at = 0; at < stations.size(); ++at) {
    const Scan& scan = scans[stations[at]->scan];
    const std::string extension = io::extension_of(scan.input.path);
    if (has_map_coordinates(*stations[at])) {
      statements[at] = {{}, frames.emplace(scan.system.name(), frames.size()).first->second};
    } else if (extension == "e57" || extension == "ptx") {
      posed_files["/" + (scan.input.options.scan > 0 ? scan.input.path : "")].push_back(at);
    }
  }
  for (const auto& [file, members] : posed_files) {
    const auto is_at_origin = [&](std::size_t at) {
      return stations[at]->prepared.cloud->viewpoint.value_or(Vector3::Zero()).norm() <
             stations[at]->voxel();
    };
    // One scan may define the frame. Several at its origin have no pose.
    const bool origin_is_a_pose = std::ranges::count_if(members, is_at_origin) == 1;
    const std::size_t frame = frames.emplace(file, frames.size()).first->second;
    for (const std::size_t at : members) {
      if (members.size() > 1 && (origin_is_a_pose || !is_at_origin(at))) {
        statements[at] = {{}, frame};
      }
    }
  }
  return statements;
}

/// Each station's nearest, as they are stated.
std::vector<Prediction> stated_neighbours(const Statements& statements, const PairChecks& checks) {
  std::vector<Pose> poses(statements.size());
  std::vector<std::size_t> stated;
  for (std::size_t at = 0; at < statements.size(); ++at) {
    if (statements[at]) {
      poses[at] = statements[at]->pose;
      stated.push_back(at);
    }
  }
  std::map<Ends, Pose> chosen;
  for (const std::size_t at : stated) {
    for (const auto& [ends, pose] : checks.near_pairs({&at, 1}, stated, poses, 6)) {
      chosen.emplace(ends, pose);
    }
  }
  std::vector<Prediction> predictions;
  for (const auto& [ends, pose] : chosen) {
    predictions.push_back({ends, pose});
  }
  return predictions;
}

/// `may_be_rough` lets ICP start several voxels off.
Search link_from(const Stations& stations, const Prediction& stated, const MotionModel& model,
                 bool may_be_rough) {
  const surface::SurfacePair surfaces = surfaces_at(stations, stated.ends);
  const std::optional<Pose> start = candidates::nearest_allowed(stated.pose, surfaces, model);
  if (!start) {
    return {};
  }
  const auto verified_from = [&](const Pose& pose) {
    Candidate made{candidates::locally_refined(pose, surfaces, model), PoseOrigin::start, "stated"};
    made.evidence =
        verify::verified(surfaces, made.pose, {model, verify::tolerance_under(surfaces, made.pose)})
            .evidence;
    const bool stays = surfaces.distance_between(made.pose, *start) < surfaces.same_pose_distance();
    // The two faces of a wall coincide too, and confirm nothing.
    const double opposed = surfaces.has_signed_normals() ? made.evidence.opposed_normals : 0.0;
    const double odds = made.evidence.coinciding * (1.0 - opposed) < least_overlap
                            ? 0.0
                            : std::exp(verify::log_odds_of(made.evidence)) *
                                  (stays && may_be_rough ? stated_odds : 1.0);
    made.probability = odds / (1.0 + odds);
    return made;
  };
  Candidate best = verified_from(*start);
  if (may_be_rough && best.probability < verify::clear_probability) {
    best =
        std::ranges::max(best, verified_from(candidates::coarsely_refined(*start, surfaces, model)),
                         {}, &Candidate::probability);
  }
  return {
      .candidates = {best}, .assessment = verify::assessed(best, {&best, 1}), .is_complete = true};
}

}  // namespace

std::optional<Pose> StatedPoses::pose_between(Ends ends) const {
  if (stations.empty()) {
    return std::nullopt;
  }
  const std::optional<Statement>& source = stations[ends.first];
  const std::optional<Statement>& target = stations[ends.second];
  return source && target && source->frame == target->frame
             ? std::optional(target->pose.inverse() * source->pose)
             : std::nullopt;
}

StatedPoses stated_poses(std::span<const Scan> scans, const Stations& stations, const Plan& plan,
                         PairChecks& checks, const RunControl& control) {
  StatedPoses made{.stations = Statements(stations.size())};
  for (std::size_t at = 0; at < stations.size() && !plan.starts.empty(); ++at) {
    if (const std::optional<Pose>& start = plan.starts[stations[at]->scan]) {
      made.stations[at] = {*start};
    }
  }
  if (plan.starts.empty() && !plan.ignores_poses) {
    made.stations = statements_in_files(scans, stations);
  }
  const bool is_declared =
      std::ranges::any_of(made.stations, [](const auto& one) { return !!one; });
  if (!is_declared) {
    const auto unmoved =
        std::ranges::count_if(stations, [](const auto& one) { return is_in_scanner_frame(*one); });
    if (plan.ignores_poses || 2 * unmoved > std::ssize(stations)) {
      return {};
    }
    std::ranges::fill(made.stations, StatedPoses::Statement());
  }

  control.begin_stage("checking the stated poses");
  const std::vector<Prediction> near = stated_neighbours(made.stations, checks);
  const std::vector<RoughCheck> rough = checks.rough_checks(near);
  std::vector<Search> links(near.size());
  for_each_block(near.size(), 1, control, [&](std::size_t at, std::size_t /*end*/) {
    if (is_declared || rough[at].overlap >= least_overlap) {
      links[at] = link_from(stations, near[at], plan.settings.model(), is_declared);
    }
  });
  std::set<std::size_t> confirmed;
  for (std::size_t at = 0; at < near.size(); ++at) {
    const auto& [ends, pose] = near[at];
    const surface::SurfacePair surfaces = surfaces_at(stations, ends);
    if (links[at].is_clear() &&
        (is_declared || surfaces.distance_between(links[at].candidates[0].pose, pose) < 1.0)) {
      made.links[ends] = links[at];
      confirmed.insert({ends.first, ends.second});
    } else if (rough[at].violations > 0.1) {
      made.conflicts.push_back(ends);
    }
  }
  if (is_declared) {
    return made;
  }
  if (2 * confirmed.size() <= stations.size()) {
    return {};
  }
  // A scan in its scanner's frame that fits no other as it is has not been registered yet.
  for (std::size_t at = 0; at < stations.size(); ++at) {
    if (is_in_scanner_frame(*stations[at]) && !confirmed.contains(at)) {
      made.stations[at].reset();
    }
  }
  return made;
}

}  // namespace certalign::surveying
