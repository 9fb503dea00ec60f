#include "engine/surveying/output/survey_json.hpp"

#include <nlohmann/json.hpp>

#include "engine/surveying/output/words.hpp"

namespace certalign::surveying {
namespace {

using Json = nlohmann::ordered_json;

Json json_of(double value) { return value; }

Json json_of(Verdict verdict) { return name_of(verdict); }

Json json_of(const Vector3& point) { return {point.x(), point.y(), point.z()}; }

Json json_of(const Pose& pose) {
  const Matrix4 matrix = pose.matrix();
  Json rows = Json::array();
  for (const auto& row : matrix.rowwise()) {
    rows.push_back({row[0], row[1], row[2], row[3]});
  }
  return rows;
}

Json json_of(const Ties& ties) {
  Json points = Json::array();
  for (const Vector3& tie : ties) {
    points.push_back(json_of(tie));
  }
  return points;
}

Json json_of(const Uncertainty& bar) {
  return {{"distance", bar.distance},
          {"rotation_degrees", bar.rotation_degrees},
          {"covariance", bar.covariance},
          {"centre", json_of(bar.centre)}};
}

Json json_of(const Certificate& proof) {
  return {{"claim", proof.claim}, {"value", proof.value}, {"bound", proof.bound}};
}

template <typename Value>
Json or_null(const std::optional<Value>& value) {
  return value ? json_of(*value) : Json();
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json json_of(const Scan& scan, const Placement& placement) {
  return {{"path", text_or_null(scan.input.path)},
          {"scan", scan.input.options.scan == 0 ? Json() : Json(scan.input.options.scan)},
          {"name", scan.input.name},
          {"points", scan.points},
          {"transform", json_of(placement.pose)},
          {"group", placement.group},
          {"probability", or_null(placement.probability)},
          {"moved", or_null(placement.moved)},
          {"network_transform", json_of(placement.graph_pose)},
          {"uncertainty", or_null(placement.uncertainty)},
          {"single_link", placement.hangs_on_one_link},
          {"warning", text_or_null(placement.warning)},
          {"error", text_or_null(scan.error)}};
}

Json json_of(const Link& link) {
  return {{"source", link.source},
          {"target", link.target},
          {"verdict", name_of(link.verdict)},
          {"probability", or_null(link.probability)},
          {"used", link.used},
          {"from", name_of(link.from)},
          {"pair_verdict", or_null(link.pair_verdict)},
          {"reason", link.reason},
          {"transform", json_of(link.pose)},
          {"overlap", link.overlap},
          {"residual", or_null(link.residual)},
          {"ties", or_null(link.ties)}};
}

Json json_of(const PossibleJoin& join) {
  return {{"source", join.source},
          {"target", join.target},
          {"probability", join.probability},
          {"transform", json_of(join.pose)}};
}

Json json_of(const Loop& loop) {
  return {{"scans", loop.scans},
          {"misclosure", loop.misclosure},
          {"rotation_degrees", loop.rotation_degrees},
          {"closes", loop.closes}};
}

Json json_of(const Group& group) {
  return {{"frame", group.frame},
          {"size", group.size},
          {"voxel", group.voxel > 0.0 ? Json(group.voxel) : Json()},
          {"status", name_of(group.status)},
          {"certificate", or_null(group.certificate)},
          {"map_frame", group.map_system.has_value()}};
}

Json json_of(const ControlResidual& point) {
  return {{"name", point.name},
          {"role", point.is_check ? "check" : "control"},
          {"used", point.used},
          {"residual", or_null(point.residual)},
          {"note", text_or_null(point.note)}};
}

template <typename Value>
Json list_of(const std::vector<Value>& values) {
  Json list = Json::array();
  for (const Value& value : values) {
    list.push_back(json_of(value));
  }
  return list;
}

}  // namespace

std::string survey_json(const Survey& survey, std::span<const Scan> scans, const Plan& plan,
                        std::span<const std::string> notes) {
  Json json{{"format", 1}, {"motion", name_of(plan.settings.motion)}};
  if (plan.settings.motion == Motion::axis) {
    json["axis"] = json_of(plan.settings.model().axis);
  }
  json["summary"] = headline_of(survey, scans) + ". " + summary_of(survey, scans);
  json["stopped"] = survey.stopped;
  json["refined"] = survey.refined;
  json["scans"] = Json::array();
  for (std::size_t scan = 0; scan < scans.size(); ++scan) {
    json["scans"].push_back(json_of(scans[scan], survey.scans[scan]));
  }
  json["groups"] = list_of(survey.groups);
  json["main_group"] = survey.main_group;
  json["links"] = list_of(survey.links);
  json["loops"] = list_of(survey.loops);
  json["joins"] = list_of(survey.joins);
  json["untried_pairs"] = survey.untried_pairs;
  json["control"] = list_of(survey.control);
  json["control_rms"] = or_null(control_rms(survey, false));
  json["check_rms"] = or_null(control_rms(survey, true));
  std::vector<std::string> all_notes = survey.control_warnings;
  all_notes.insert(all_notes.end(), notes.begin(), notes.end());
  json["notes"] = all_notes;
  json["searches"] = survey.searches;
  json["seconds"] = survey.seconds;
  // A file's name need not be UTF-8.
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace certalign::surveying
