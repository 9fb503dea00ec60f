#include "engine/surveying/control/georeference.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "engine/base/text.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/io/text/words.hpp"
#include "engine/measure/uncertainty.hpp"
#include "engine/surveying/control/control_adjustment.hpp"
#include "engine/surveying/control/group_control.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::surveying {
namespace {

class Georeferencer {
 public:
  Georeferencer(Survey& survey, std::span<const Scan> scans, const Plan& plan)
      : survey_(survey), scans_(scans), plan_(plan) {}

  void fit_groups() {
    for (std::size_t group = 0; group < survey_.groups.size(); ++group) {
      const bool is_marked = std::ranges::any_of(plan_.control.marks, [&](const Mark& mark) {
        return survey_.scans[mark.scan].group == group;
      });
      if ((!is_marked && group != survey_.main_group) ||
          !scans_[survey_.groups[group].frame].sample) {
        continue;
      }
      const auto [fit, warning] = control_of_group(survey_, scans_, plan_, group);
      const std::string whose =
          survey_.groups.size() > 1
              ? "The group of scan " + std::to_string(survey_.groups[group].frame + 1)
              : "The survey";
      if (fit) {
        fits_[group] = *fit;
      }
      if (!fit) {
        warn(whose + " is not in the map frame. " + warning);
      } else if (!warning.empty()) {
        warn(survey_.groups.size() > 1 ? whose + ": " + io::as_clause(warning) : warning);
      }
    }
  }

  void adjust(const RunControl& control) {
    if (fits_.empty()) {
      return;
    }
    PoseGraph pose_graph{.model = map_motion_for(plan_), .voxel = 0.0};
    std::vector<Pose> poses;
    for (std::size_t scan = 0; scan < scans_.size(); ++scan) {
      if (const auto fit = fits_.find(survey_.scans[scan].group); fit != fits_.end()) {
        node_of_[scan] = poses.size();
        poses.push_back(fit->second.pose * survey_.scans[scan].pose);
        pose_graph.centres.push_back(scans_[scan].centroid);
        pose_graph.voxel = std::max(pose_graph.voxel, survey_.groups[fit->first].voxel);
      }
    }
    for (const Link& link : survey_.links) {
      if (link.used && link.ties && node_of_.contains(link.source)) {
        // The surfaces have refined the poses past what each link says by itself.
        pose_graph.edges.push_back(
            {node_of_.at(link.source), node_of_.at(link.target),
             survey_.scans[link.target].pose.inverse() * survey_.scans[link.source].pose,
             *link.ties});
      }
    }
    const std::optional<MapAdjustment> adjusted =
        adjust_to_control(pose_graph, poses, ties(), link_sigma(pose_graph.voxel), control);
    if (!adjusted) {
      fits_.clear();
      node_of_.clear();
      warn("The survey is not in the map frame: the control points leave some motion free.");
      return;
    }
    const std::string system = system_after(*adjusted);
    take(*adjusted);
    merge_groups(system);
  }

  void measure_points() {
    std::set<std::size_t> blunders;
    for (const auto& [group, fit] : fits_) {
      for (const Observation& one : fit.blunders) {
        blunders.insert(one.mark);
      }
    }
    for (const ControlPoint& point : plan_.control.points) {
      survey_.control.push_back(residual_of(point, blunders));
    }
    std::set<std::string> unknown;
    for (const Mark& mark : plan_.control.marks) {
      if (std::ranges::count(plan_.control.points, mark.name, &ControlPoint::name) == 0) {
        unknown.insert(io::excerpt(mark.name));
      }
    }
    if (!unknown.empty()) {
      warn("No control point is called " +
           listed(std::vector(unknown.begin(), unknown.end()), "or") +
           ", so those marks were left out.");
    }
  }

 private:
  void warn(std::string warning) { survey_.control_warnings.push_back(std::move(warning)); }

  std::vector<ControlTie> ties() const {
    std::vector<ControlTie> ties;
    for (const auto& [group, fit] : fits_) {
      for (const Observation& one : fit.inliers) {
        std::vector<Observation> others = fit.inliers;
        std::erase_if(others, [&](const Observation& other) { return other.point == one.point; });
        const Mark& mark = plan_.control.marks[one.mark];
        const double least =
            std::ranges::min(fit.inliers, {}, &Observation::least_sigma).least_sigma;
        ties.push_back({node_of_.at(mark.scan), mark.position, one.known,
                        plan_.control.points[one.point].sigma.value_or(std::max(fit.sigma, least)),
                        one.point, fixes_a_pose(others, map_motion_for(plan_))});
      }
    }
    return ties;
  }

  /// The error of one link: what the links disagree by, and no less than the least error bar.
  double link_sigma(double voxel) const {
    std::vector<double> residuals;
    for (const Link& link : survey_.links) {
      if (link.used && link.residual && node_of_.contains(link.source)) {
        residuals.push_back(*link.residual);
      }
    }
    std::vector<double> bars;
    for (const auto& [scan, node] : node_of_) {
      if (const std::optional<Uncertainty>& bar = survey_.scans[scan].uncertainty) {
        bars.push_back(bar->distance);
      }
    }
    return std::max({quantile(residuals, 0.5), quantile(bars, 0.0), 1e-4 * voxel});
  }

  /// Scans that hardly move were in the map's system already.
  std::string system_after(const MapAdjustment& adjusted) const {
    const auto& [first, node] = *node_of_.begin();
    const Scan& scan = scans_[first];
    const bool stays =
        (adjusted.poses[node](scan.centroid) - scan.centroid).norm() < 100 * scan.voxel;
    if (!plan_.control.system.empty() || !stays) {
      return plan_.control.system;
    }
    return scan.system.wkt.empty() && scan.system.epsg_code() != 0
               ? "EPSG:" + std::to_string(scan.system.epsg_code())
               : scan.system.wkt;
  }

  void take(const MapAdjustment& adjusted) {
    for (const auto& [scan, node] : node_of_) {
      Placement& placement = survey_.scans[scan];
      placement.pose = adjusted.poses[node];
      placement.graph_pose = fits_.at(placement.group).pose * placement.graph_pose;
      if (survey_.groups[placement.group].size == 1) {
        placement.probability.reset();
        placement.warning = "No link joins it. Only its control points place it.";
      }
      if (placement.probability.value_or(1.0) >= verify::clear_probability) {
        std::vector<Vector3> points = sample_of(scans_[scan].sample->points, 1000);
        std::ranges::transform(points, points.begin(), placement.pose);
        placement.uncertainty = measure::uncertainty_from(
            adjusted.covariances[node], placement.pose(scans_[scan].centroid), points);
      }
    }
    for (Link& link : survey_.links) {
      if (link.residual && link.ties && node_of_.contains(link.source)) {
        link.residual = Edge{.pose = link.pose, .ties = *link.ties}.distance_from(
            survey_.scans[link.target].pose.inverse() * survey_.scans[link.source].pose);
      }
    }
  }

  /// The cost of separate pose graphs is the sum of their costs, and so is its bound.
  static void add_to(Group& whole, const Group& part) {
    whole.size += part.size;
    if (!whole.certificate) {
      whole.status = part.status;
      whole.certificate = part.certificate;
    } else if (part.certificate) {
      whole.status = part.status == Status::optimal ? whole.status : part.status;
      whole.certificate->value += part.certificate->value;
      whole.certificate->bound += part.certificate->bound;
    }
  }

  void merge_groups(const std::string& system) {
    std::vector<Group> groups;
    std::vector<std::size_t> places;
    std::optional<std::size_t> on_map;
    for (std::size_t old = 0; old < survey_.groups.size(); ++old) {
      const bool is_placed = fits_.contains(old);
      places.push_back(is_placed ? on_map.value_or(groups.size()) : groups.size());
      if (places.back() == groups.size()) {
        groups.push_back(survey_.groups[old]);
      } else {
        add_to(groups[places.back()], survey_.groups[old]);
      }
      if (is_placed) {
        on_map = survey_.main_group = places.back();
        groups[places.back()].map_system = system;
      }
    }
    survey_.groups = std::move(groups);
    for (Placement& placement : survey_.scans) {
      placement.group = places[placement.group];
    }
    std::erase_if(survey_.joins, [this](const PossibleJoin& join) {
      return survey_.scans[join.source].group == survey_.scans[join.target].group;
    });
  }

  ControlResidual residual_of(const ControlPoint& point, const std::set<std::size_t>& blunders) {
    std::vector<Vector3> kept;
    std::vector<Vector3> left_out;
    std::vector<std::string> scans_left_out;
    for (std::size_t at = 0; at < plan_.control.marks.size(); ++at) {
      const Mark& mark = plan_.control.marks[at];
      if (mark.name == point.name && node_of_.contains(mark.scan)) {
        (blunders.contains(at) ? left_out : kept)
            .emplace_back(survey_.scans[mark.scan].pose(mark.position) - point.position);
        if (blunders.contains(at)) {
          scans_left_out.push_back(std::to_string(mark.scan + 1));
        }
      }
    }
    ControlResidual result{point.name, point.is_check, !point.is_check && !kept.empty()};
    if (kept.empty() && left_out.empty()) {
      result.note = std::ranges::count(plan_.control.marks, point.name, &Mark::name) == 0
                        ? "Not marked."
                        : "Its scan is not in the map frame.";
      return result;
    }
    result.residual = centroid(kept.empty() ? left_out : kept);
    if (!left_out.empty()) {
      const std::string miss = " is " + rounded_text(centroid(left_out).norm(), 2) + " off";
      const std::string mark = "mark in scan " + listed(scans_left_out, "and");
      result.note =
          kept.empty() ? "A blunder, left out." : "Its " + mark + " is a blunder, left out.";
      warn((kept.empty() ? "The control point " : "The " + mark + " of ") +
           io::excerpt(point.name) + miss + ", and was left out as a blunder.");
    }
    return result;
  }

  Survey& survey_;
  std::span<const Scan> scans_;
  const Plan& plan_;
  std::map<std::size_t, MapFit> fits_;          ///< By the groups' first numbers.
  std::map<std::size_t, std::size_t> node_of_;  ///< For each scan in the map frame.
};

}  // namespace

Survey georeferenced(Survey survey, std::span<const Scan> scans, const Plan& plan,
                     const RunControl& control) {
  if (plan.control.points.empty()) {
    return survey;
  }
  Georeferencer georeferencer(survey, scans, plan);
  if (survey.refined) {
    georeferencer.fit_groups();
    georeferencer.adjust(control);
  } else {
    survey.control_warnings.emplace_back("The run was stopped, so it is not in the map frame.");
  }
  georeferencer.measure_points();
  return survey;
}

}  // namespace certalign::surveying
