#include "engine/pipeline/stages/refine.hpp"

#include <algorithm>
#include <cmath>

#include "engine/base/errors.hpp"
#include "engine/geometry/fitting/motion_equations.hpp"
#include "engine/measure/mesh/face_tree.hpp"
#include "engine/pcl_methods/pcl_methods.hpp"
#include "engine/refine/own_points.hpp"
#include "engine/run/blocks.hpp"

namespace certalign::pipeline {
namespace {

/// ICP of a scan on those faces of a closed mesh that look toward its scanner. Downsampling merges
/// the two sides of a thin wall, and the nearer one may be the wrong one. Empty if it is not
/// closed.
std::optional<Pose> refined_on_faces(const surface::PreparedScan& scan, const Vector3& viewpoint,
                                     const Cloud& mesh, Pose pose, const MotionModel& model,
                                     const RunControl& control) {
  const measure::FaceTree faces(mesh, std::nullopt, control);
  if (!faces.is_closed()) {
    return std::nullopt;
  }
  const std::vector<Vector3> points = sample_of(scan.sorted->points, 4000);
  const double voxel = pose.scale * scan.voxel();
  for (int round = 0; round < 12; ++round) {
    std::vector<Constraint> all(points.size());
    for_each_block(points.size(), 256, control.silent(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t at = begin; at < end; ++at) {
        const Vector3 moved = pose(points[at]);
        const auto face = faces.nearest(moved, 2.0 * voxel, pose(viewpoint) - moved);
        all[at] = face ? Constraint{moved, face->normal, face->normal.dot(moved - face->point)}
                       : Constraint{.weight = 0.0};
      }
    });
    std::erase_if(all, [](const Constraint& one) { return one.weight == 0.0; });
    if (all.size() < 20) {
      return std::nullopt;
    }
    std::vector<double> sizes(all.size());
    std::ranges::transform(all, sizes.begin(),
                           [](const Constraint& one) { return std::abs(one.residual); });
    const double width = std::max(3.0 * quantile(sizes, 0.5), 0.02 * voxel);
    for (Constraint& one : all) {
      one.weight = 1.0 / (1.0 + std::pow(one.residual / width, 2));
    }
    const Pose step = MotionEquations(all, model).step(1e-4);
    pose = step * pose;
    if (std::ranges::all_of(all, [&](const Constraint& one) {
          return (step(one.point) - one.point).norm() < 0.002 * voxel;
        })) {
      break;
    }
  }
  return pose;
}

std::optional<Pose> refined_on_a_mesh(const Report& report, const Scans& scans,
                                      const RunControl& control) {
  const auto& [source, target] = *scans.surfaces;
  const MotionModel model = report.settings.model();
  if (source.sight && !scans.inputs.target->triangles.empty()) {
    return refined_on_faces(scans.downsampled.source, source.sight->viewpoint(),
                            *scans.inputs.target, report.final_pose, model, control);
  }
  if (target.sight && !scans.inputs.source->triangles.empty()) {
    const std::optional<Pose> back =
        refined_on_faces(scans.downsampled.target, target.sight->viewpoint(), *scans.inputs.source,
                         report.final_pose.inverse(), model, control);
    return back ? std::optional(back->inverse()) : std::nullopt;
  }
  return std::nullopt;
}

/// The verdict is about the pose before this step, so a refiner that wanders off is not followed.
Pose last_refinement(Report& report, const Scans& scans, const RunControl& control) {
  const Settings& settings = report.settings;
  if (settings.refiner != Refiner::plane) {
    const Pose pose = pcl_methods::refined(scans.downsampled, report.final_pose, settings.refiner,
                                           settings.refiner_reach, control);
    if (scans.surfaces->distance_between(pose, report.final_pose) < 1.0) {
      return pose;
    }
    report.solution.notes.push_back("The refiner " + setting_text(settings, "refiner") +
                                    " moved more than a voxel from the pose that was verified, so "
                                    "the refiner plane took its place.");
  }
  if (const std::optional<Pose> pose = refined_on_a_mesh(report, scans, control)) {
    return *pose;
  }
  return refine::refined_on_own_points(scans.downsampled, *scans.surfaces, report.final_pose,
                                       settings.model(), control);
}

}  // namespace

Report refined(Report report, const Scans& scans, const RunControl& control) {
  try {
    control.throw_if_cancelled();
    control.begin_stage("refining");
    const Pose pose = last_refinement(report, scans, control);
    for (Candidate& candidate : report.candidates) {
      candidate.pose = candidate.pose == report.final_pose ? pose : candidate.pose;
    }
    report.final_pose = pose;
  } catch (const Cancelled&) {
    return report;
  }
  return report;
}

}  // namespace certalign::pipeline
