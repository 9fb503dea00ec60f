#pragma once

#include <array>
#include <string_view>

#include "app/gui/files/project/project_file.hpp"
#include "app/gui/files/project/saved_survey.hpp"

namespace certalign::gui::schema {

// The format, stated once for both directions: `field(key, member)` writes the member or reads it.
// A key that is released keeps its name and meaning.

constexpr std::array<std::string_view, 2> names_of(widgets::CloudRole) {
  return {"source", "target"};
}
constexpr std::array<std::string_view, 3> names_of(Primitive) { return {"point", "line", "plane"}; }
constexpr std::array<std::string_view, 3> names_of(Status) {
  return {"optimal", "stopped", "unproven"};
}
constexpr std::array<std::string_view, 3> names_of(Verdict) {
  return {"clear", "ambiguous", "none"};
}

constexpr std::array<std::string_view, 3> names_of(PoseOrigin) {
  return {"pairs", "surfaces", "start"};
}

constexpr std::array<std::string_view, 7> names_of(widgets::CloudColouring) {
  return {"role", "own_colours", "intensity", "height", "deviation", "fit", "field"};
}

constexpr std::array<std::string_view, 4> names_of(widgets::PairColouring) {
  return {"state", "residual", "weight", "truth"};
}

constexpr std::array<std::string_view, 4> names_of(widgets::PairFilter) {
  return {"all", "inliers", "outliers", "none"};
}

constexpr std::array<std::string_view, 4> names_of(surveying::LinkOrigin) {
  return {"search", "prediction", "hand", "stated"};
}

/// A file of format 1 lacks these keys, and their members keep their defaults.
inline constexpr std::array<std::string_view, 14> keys_since_format_2{
    "outlier_limit", "plane_reach", "scan",        "unmeasured",  "start",
    "advice",        "pose_from",   "candidates",  "cuts",        "stable",
    "inspection",    "deviation",   "uncertainty", "orthographic"};

/// Likewise for formats 1 and 2.
inline constexpr std::array<std::string_view, 20> keys_since_format_3{"probability",
                                                                      "deciding_measures",
                                                                      "ignores_poses",
                                                                      "cleaning",
                                                                      "moved",
                                                                      "joins",
                                                                      "untried_pairs",
                                                                      "control",
                                                                      "control_warnings",
                                                                      "map_system",
                                                                      "census",
                                                                      "others",
                                                                      "lower_tolerance",
                                                                      "labels",
                                                                      "accepted",
                                                                      "accepted_by",
                                                                      "clipping_box",
                                                                      "survey_scan",
                                                                      "link_work",
                                                                      "survey_inspection"};

/// A path, which the file holds relative to itself.
struct Path {
  QString& text;
};

void fields(auto& field, Pose& pose) {
  field("rotation", pose.rotation);
  field("translation", pose.translation);
  field("scale", pose.scale);
}

void fields(auto& field, Box3& box) {
  field("min", box.min());
  field("max", box.max());
}

void fields(auto& field, widgets::Camera& camera) {
  field("position", camera.position);
  field("pivot", camera.pivot);
  field("up", camera.up);
}

void fields(auto& field, Correspondences& pairs) {
  field("source", pairs.source);
  field("target", pairs.target);
  field("primitives", pairs.primitives);
  field("directions", pairs.directions);
  field("noise_bounds", pairs.noise_bounds);
  field("unmeasured", pairs.unmeasured);
}

void fields(auto& field, measure::Slab& slab) {
  field("centre", slab.centre);
  field("normal", slab.normal);
  field("thickness", slab.thickness);
}

void fields(auto& field, measure::Region& region) {
  field("eye_from_cloud", region.eye_from_cloud);
  field("outline", region.outline);
  field("slab", region.slab);
  field("is_perspective", region.is_perspective);
  field("is_inverted", region.is_inverted);
  field("others", region.others);
}

void fields(auto& field, widgets::PickedPoint& pin) {
  field("role", pin.role);
  field("point", pin.point);
  field("survey_scan", pin.scan);
}

void fields(auto& field, widgets::ClippingBox& box) {
  field("axes", box.axes);
  field("min", box.low);
  field("max", box.high);
}

void fields(auto& field, Inspection& inspection) {
  field("unit", inspection.unit);
  field("cloud_colouring", inspection.cloud_colouring);
  field("field", inspection.field);
  field("pair_colouring", inspection.pair_colouring);
  field("pair_filter", inspection.pair_filter);
  field("range", inspection.range);
  field("tolerance", inspection.tolerance);
  field("reach", inspection.reach);
  field("section", inspection.section);
  field("clipping_box", inspection.clipping_box);
  field("ruler", inspection.ruler);
  field("lower_tolerance", inspection.lower_tolerance);
  field("labels", inspection.labels);
  field("accepted", inspection.accepted);
  field("accepted_by", inspection.accepted_by);
}

void fields(auto& field, Scan& scan) {
  field("name", scan.name);
  field("path", Path{scan.origin.path});
  field("checksum", scan.origin.checksum);
  field("columns", scan.origin.options.columns);
  field("scan", scan.origin.options.scan);
  field("demo", scan.origin.demo);
  field("demo_side", scan.origin.demo_side);
  field("crop", scan.crop);
  field("cuts", scan.cuts);
  field("outlier_limit", scan.cleaning.outlier_limit);
  field("plane_reach", scan.cleaning.plane_reach);
}

void fields(auto& field, PairEdits& edits) {
  field("picked", edits.picked);
  field("switched_off", edits.switched_off);
  field("picked_only", edits.picked_only);
  field("pinned", edits.pinned);
}

void fields(auto& field, Work& work) {
  field("title", work.title);
  field("source", work.source);
  field("target", work.target);
  field("pairs", work.pairs);
  field("edits", work.edits);
  field("settings", work.settings);
  field("start", work.start);
  field("stable", work.stable);
  field("audited", work.audited);
  field("truth", work.truth);
  field("true_inliers", work.true_inliers);
  field("inspection", work.inspection);
}

void fields(auto& field, Certificate& certificate) {
  field("claim", certificate.claim);
  field("value", certificate.value);
  field("bound", certificate.bound);
  field("bounds_cost", certificate.bounds_cost);
}

void fields(auto& field, Figure& figure) {
  field("name", figure.name);
  field("help", figure.help);
  field("value", figure.value);
}

void fields(auto& field, Rival& rival) {
  field("pose", rival.pose);
  field("score", rival.score);
}

void fields(auto& field, Candidate& candidate) {
  field("pose", candidate.pose);
  field("from", candidate.from);
  field("method", candidate.method);
  field("probability", candidate.probability);
  field("score", candidate.evidence.score);
  field("agreement", candidate.evidence.agreement);
  field("hold", candidate.evidence.constraint_strength);
  field("tolerance", candidate.evidence.tolerance);
  field("coinciding", candidate.evidence.coinciding);
  field("hovering", candidate.evidence.near_misses);
  field("seen_through", candidate.evidence.violations);
}

void fields(auto& field, DecidingMeasure& measure) {
  field("name", measure.name);
  field("text", measure.text);
  field("log_odds", measure.log_odds);
}

void fields(auto& field, StageSeconds& seconds) {
  field("total", seconds.total);
  field("read", seconds.read);
  field("match", seconds.match);
  field("first_pose", seconds.first_pose);
  field("solve", seconds.solve);
  field("refine", seconds.refine);
}

void fields(auto& field, Census& census) {
  field("measured", census.measured);
  field("min", census.min);
  field("max", census.max);
  field("beyond_edge", census.not_compared.beyond_edge);
  field("hidden", census.not_compared.hidden);
  field("no_surface", census.not_compared.no_surface);
  field("beyond_max_distance", census.not_compared.beyond_max_distance);
  field("positive_side", census.positive_side);
}

void fields(auto& field, Deviation& deviation) {
  field("median", deviation.median);
  field("mean", deviation.mean);
  field("rms", deviation.rms);
  field("p95", deviation.p95);
  field("compared", deviation.compared);
  field("census", deviation.census);
}

void fields(auto& field, Uncertainty& uncertainty) {
  field("distance", uncertainty.distance);
  field("rotation_degrees", uncertainty.rotation_degrees);
  field("centre", uncertainty.centre);
  field("covariance", uncertainty.covariance);
  field("weakest_turn", uncertainty.weakest_turn);
  field("weakest_shift", uncertainty.weakest_shift);
}

/// Its settings are the run's, and its inliers and cost follow from the rest.
void fields(auto& field, Report& report) {
  field("threshold", report.threshold);
  field("voxel", report.voxel);
  field("pairs", report.pairs);
  field("pairs_origin", report.pairs_origin);
  field("solver_pose", report.solution.pose);
  field("status", report.solution.status);
  field("certificate", report.solution.certificate);
  field("weights", report.solution.weights);
  field("figures", report.solution.figures);
  field("notes", report.solution.notes);
  field("verdict", report.assessment.verdict);
  field("probability", report.assessment.probability);
  field("deciding_measures", report.assessment.deciding_measures);
  field("reason", report.assessment.reason);
  field("rival", report.assessment.rival);
  field("rival_ratio", report.assessment.rival_ratio);
  field("advice", report.assessment.advice);
  field("pose_from", report.pose_from);
  field("candidates", report.candidates);
  field("final_pose", report.final_pose);
  field("refined", report.refined);
  field("overlap", report.overlap);
  field("rms", report.rms);
  field("deviation", report.deviation);
  field("uncertainty", report.uncertainty);
  field("seconds", report.seconds);
}

void fields(auto& field, Run& run) {
  field("number", run.number);
  field("work", run.work);
  field("report", run.report);
}

void fields(auto& field, surveying::UserConstraint& user_constraint) {
  field("source", user_constraint.source);
  field("target", user_constraint.target);
  field("pose", user_constraint.pose);
}

void fields(auto& field, pipeline::Cleaning& cleaning) {
  field("outlier_limit", cleaning.outlier_limit);
  field("plane_reach", cleaning.plane_reach);
}

void fields(auto& field, surveying::ControlPoint& point) {
  field("name", point.name);
  field("position", point.position);
  field("is_check", point.is_check);
  field("sigma", point.sigma);
}

void fields(auto& field, surveying::Mark& mark) {
  field("name", mark.name);
  field("scan", mark.scan);
  field("position", mark.position);
}

void fields(auto& field, surveying::Control& control) {
  field("points", control.points);
  field("marks", control.marks);
  field("system", control.system);
}

void fields(auto& field, surveying::ControlResidual& point) {
  field("name", point.name);
  field("is_check", point.is_check);
  field("used", point.used);
  field("residual", point.residual);
  field("note", point.note);
}

void fields(auto& field, surveying::Plan& plan) {
  field("settings", plan.settings);
  field("reference", plan.reference);
  field("rulings", plan.user_constraints);
  field("ignores_poses", plan.ignores_poses);
  field("cleaning", plan.cleaning);
  field("control", plan.control);
}

void fields(auto& field, surveying::Placement& placement) {
  field("pose", placement.pose);
  field("group", placement.group);
  field("network_pose", placement.graph_pose);
  field("position", placement.position);
  field("uncertainty", placement.uncertainty);
  field("hangs_on_one_link", placement.hangs_on_one_link);
  field("warning", placement.warning);
  field("probability", placement.probability);
  field("moved", placement.moved);
}

void fields(auto& field, surveying::Link& link) {
  field("source", link.source);
  field("target", link.target);
  field("pose", link.pose);
  field("from", link.from);
  field("verdict", link.verdict);
  field("pair_verdict", link.pair_verdict);
  field("used", link.used);
  field("reason", link.reason);
  field("overlap", link.overlap);
  field("residual", link.residual);
  field("ties", link.ties);
  field("probability", link.probability);
}

void fields(auto& field, surveying::PossibleJoin& join) {
  field("source", join.source);
  field("target", join.target);
  field("pose", join.pose);
  field("probability", join.probability);
}

void fields(auto& field, surveying::Loop& loop) {
  field("scans", loop.scans);
  field("misclosure", loop.misclosure);
  field("rotation_degrees", loop.rotation_degrees);
  field("closes", loop.closes);
}

void fields(auto& field, surveying::Group& group) {
  field("frame", group.frame);
  field("size", group.size);
  field("voxel", group.voxel);
  field("status", group.status);
  field("certificate", group.certificate);
  field("map_system", group.map_system);
}

void fields(auto& field, surveying::Survey& survey) {
  field("scans", survey.scans);
  field("links", survey.links);
  field("loops", survey.loops);
  field("groups", survey.groups);
  field("main_group", survey.main_group);
  field("stopped", survey.stopped);
  field("refined", survey.refined);
  field("searches", survey.searches);
  field("seconds", survey.seconds);
  field("joins", survey.joins);
  field("untried_pairs", survey.untried_pairs);
  field("control", survey.control);
  field("control_warnings", survey.control_warnings);
}

void fields(auto& field, SavedSurvey::File& file) {
  field("name", file.name);
  field("path", Path{file.path});
  field("scan", file.scan);
  field("checksum", file.checksum);
  field("hidden", file.hidden);
}

void fields(auto& field, SavedSurvey::Link& link) {
  field("ends", link.ends);
  field("work", link.work);
  field("runs", link.runs);
  field("shown_run", link.shown_run);
}

void fields(auto& field, SavedSurvey& survey) {
  field("title", survey.title);
  field("scans", survey.scans);
  field("plan", survey.plan);
  field("unit", survey.unit);
  field("result", survey.result);
  field("link", survey.link);
  field("link_work", survey.link_work);
  field("survey_inspection", survey.inspection);
}

/// Its survey, if it has one, is a SavedSurvey under the key "survey".
void fields(auto& field, Project& project) {
  field("work", project.work);
  field("runs", project.runs);
  field("shown_run", project.shown_run);
  field("camera", project.camera);
  field("blend", project.blend);
  field("orthographic", project.orthographic);
}

}  // namespace certalign::gui::schema
