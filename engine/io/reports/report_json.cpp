#include "engine/io/reports/report_json.hpp"

#include <nlohmann/json.hpp>

#include "engine/io/clouds/cloud_file.hpp"
#include "engine/io/records/field_values.hpp"

namespace certalign::io {
namespace {

using Json = nlohmann::ordered_json;

constexpr int report_format = 1;

Json json_of(const Vector3& vector) { return {vector.x(), vector.y(), vector.z()}; }

Json json_of(const Pose& pose) {
  const Matrix4 matrix = pose.matrix();
  Json rows = Json::array();
  for (Eigen::Index row = 0; row < 4; ++row) {
    rows.push_back({matrix(row, 0), matrix(row, 1), matrix(row, 2), matrix(row, 3)});
  }
  return rows;
}

Json json_of(double value) { return value; }

Json json_of(const Certificate& certificate) {
  return {{"claim", certificate.claim}, {"value", certificate.value}, {"bound", certificate.bound}};
}

Json json_of(const TruthErrors& errors) {
  return {{"rotation_degrees", errors.rotation_degrees},
          {"translation", errors.translation},
          {"scale", errors.scale},
          {"precision", errors.precision},
          {"recall", errors.recall}};
}

Json json_of(const Deviation& deviation) {
  const auto unless_empty = [](std::size_t count, double value) {
    return count > 0 ? Json(value) : Json();
  };
  Json json{{"median", unless_empty(deviation.compared, deviation.median)},
            {"mean", unless_empty(deviation.compared, deviation.mean)},
            {"rms", unless_empty(deviation.compared, deviation.rms)},
            {"p95", unless_empty(deviation.compared, deviation.p95)},
            {"compared", deviation.compared}};
  if (const std::optional<Census>& census = deviation.census) {
    const auto& [beyond_edge, hidden, no_surface, beyond_max_distance] = census->not_compared;
    json["measured"] = census->measured;
    json["min"] = unless_empty(census->measured, census->min);
    json["max"] = unless_empty(census->measured, census->max);
    json["not_compared"] = {{"beyond_edge", beyond_edge},
                            {"hidden", hidden},
                            {"no_surface", no_surface},
                            {"beyond_max_distance", beyond_max_distance}};
    json["model_covered"] = census->model_covered ? Json(*census->model_covered) : Json();
    json["positive"] = census->positive_side;
    if (const std::optional<Acceptance>& acceptance = census->acceptance) {
      json["tolerance"] = {acceptance->tolerance.low, acceptance->tolerance.high};
      json["within"] = acceptance->within;
      json["passed"] = acceptance->passed;
    }
  }
  return json;
}

Json json_of(const Volume& volume) {
  return {{"cut", volume.cut},
          {"fill", volume.fill},
          {"uncertainty", volume.uncertainty},
          {"area", volume.area}};
}

Json json_of(const Uncertainty& uncertainty) {
  return {{"distance", uncertainty.distance},
          {"rotation_degrees", uncertainty.rotation_degrees},
          {"covariance", uncertainty.covariance},
          {"centre", json_of(uncertainty.centre)},
          {"weakest_turn", json_of(uncertainty.weakest_turn)},
          {"weakest_shift", json_of(uncertainty.weakest_shift)}};
}

Json json_of(const Audit& audit) {
  Json json{
      {"cost", audit.support.cost}, {"inliers", audit.support.inliers}, {"excess", audit.excess}};
  if (const std::optional<Opinion>& opinion = audit.opinion) {
    json["verdict"] = name_of(opinion->verdict);
    json["probability"] = opinion->probability ? Json(*opinion->probability) : Json();
    json["verdict_reason"] = opinion->reason;
    json["overlap"] = opinion->overlap;
    json["deviation"] = opinion->deviation ? json_of(*opinion->deviation) : Json();
  }
  return json;
}

Json json_of(const Rival& rival) { return json_of(rival.pose); }

Json json_of(const CloudFacts& cloud) {
  return {{"path", cloud.path.empty() ? Json() : Json(cloud.path)}, {"points", cloud.points}};
}

Json json_of(const Candidate& candidate) {
  const Evidence& evidence = candidate.evidence;
  return {{"transform", json_of(candidate.pose)},
          {"from", name_of(candidate.from)},
          {"method", candidate.method},
          {"probability", candidate.probability ? Json(*candidate.probability) : Json()},
          {"score", evidence.score},
          {"agreement", evidence.agreement},
          {"hold", evidence.constraint_strength},
          {"coinciding", evidence.coinciding},
          {"hovering", evidence.near_misses},
          {"seen_through", evidence.violations},
          {"tolerance", evidence.tolerance}};
}

Json json_of(const StageSeconds& seconds) {
  return {{"total", seconds.total},           {"read", seconds.read},   {"match", seconds.match},
          {"first_pose", seconds.first_pose}, {"solve", seconds.solve}, {"refine", seconds.refine}};
}

template <typename Value>
Json json_or_null(const std::optional<Value>& value) {
  return value ? json_of(*value) : Json();
}

Json json_of(const Report& report) {
  Json json;
  json["format"] = report_format;
  json["source"] = json_or_null(report.source);
  json["target"] = json_or_null(report.target);
  json["solver"] = report.settings.solver;
  json["motion"] = name_of(report.settings.motion);
  if (report.settings.motion == Motion::axis) {
    json["axis"] = json_of(report.settings.model().axis);
  }
  json["threshold"] = report.threshold;
  json["voxel"] = json_or_null(report.voxel);
  json["seed"] = report.settings.seed;
  json["transform"] = json_of(report.final_pose);
  json["pose_from"] = name_of(report.pose_from);
  json["refined"] = report.refined;
  json["descriptor"] = setting_text(report.settings, "descriptor");
  json["refiner"] = setting_text(report.settings, "refiner");
  json["solver_transform"] = json_of(report.solution.pose);
  const Correspondences none;
  const Correspondences& pairs = report.pairs ? *report.pairs : none;
  json["pairs"] = pairs.size() + pairs.unmeasured.size();
  json["unmeasured_pairs"] = pairs.unmeasured;
  json["pairs_origin"] = report.pairs_origin;
  json["inliers"] = pairs.rows_of(report.support.inliers);
  json["cost"] = report.support.cost;
  json["status"] = name_of(report.solution.status);
  json["certificate"] = json_or_null(report.solution.certificate);
  json["verdict"] = name_of(report.assessment.verdict);
  json["probability"] = json_or_null(report.assessment.probability);
  json["deciding_measures"] = Json::array();
  for (const auto& [name, text, log_odds] : report.assessment.deciding_measures) {
    json["deciding_measures"].push_back({{"name", name}, {"text", text}, {"log_odds", log_odds}});
  }
  json["verdict_reason"] = report.assessment.reason;
  json["advice"] = report.assessment.advice;
  json["rival_ratio"] = report.assessment.rival_ratio;
  json["rival_transform"] = json_or_null(report.assessment.rival);
  json["candidates"] = Json::array();
  for (const Candidate& candidate : report.candidates) {
    json["candidates"].push_back(json_of(candidate));
  }
  json["scale"] = report.final_pose.scale;
  json["overlap"] = json_or_null(report.overlap);
  json["rms"] = report.rms;
  json["deviation"] = json_or_null(report.deviation);
  json["volume"] = json_or_null(report.volume);
  json["uncertainty"] = json_or_null(report.uncertainty);
  json["figures"] = Json::object();
  for (const Figure& figure : report.solution.figures) {
    json["figures"][figure.name] = figure.value;
  }
  json["notes"] = report.solution.notes;
  if (report.errors) {
    json["errors"] = json_of(*report.errors);
  }
  if (report.audited) {
    json["audited"] = json_of(*report.audited);
    json["audited"]["inliers"] = pairs.rows_of(report.audited->support.inliers);
  }
  json["seconds"] = json_of(report.seconds);
  return json;
}

std::string on_one_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// One key a line. The library's indenting would give every inlier a line of its own.
std::string object_text(const Json& object, const std::string& indent) {
  std::string text;
  for (const auto& [key, value] : object.items()) {
    text += (text.empty() ? "{\n" : ",\n") + indent + "  \"" + key + "\": " + on_one_line(value);
  }
  return text + "\n" + indent + "}";
}

}  // namespace

std::string report_json(const Report& report) { return object_text(json_of(report), "") + "\n"; }

std::string comparison_json(const Report& report) {
  const Json whole = json_of(report);
  Json json;
  for (const char* key : {"format", "source", "target", "voxel", "transform", "overlap", "rms",
                          "deviation", "volume", "notes", "seconds"}) {
    json[key] = whole[key];
  }
  return object_text(json, "") + "\n";
}

std::string reports_json(std::span<const Report> reports) {
  std::string text = "[";
  for (const Report& report : reports) {
    text += (text.size() == 1 ? "\n  " : ",\n  ") + object_text(json_of(report), "  ");
  }
  return text + "\n]\n";
}

std::string cloud_json(const Cloud& cloud) {
  const Box3 box = bounding_box(cloud.points);
  Json json;
  json["points"] = cloud.size();
  json["dropped"] = cloud.dropped;
  json["min"] = json_of(box.min());
  json["max"] = json_of(box.max());
  json["attributes"] = attribute_names(cloud);
  json["triangles"] = cloud.triangles.size();
  json["fields"] = Json::array();
  for (const NamedValue& value : named_values(cloud)) {
    json["fields"].push_back(value.name);
  }
  const Original none;
  const Original& original = cloud.original ? *cloud.original : none;
  json["coordinate_system"] = original.system.empty() ? Json() : Json(original.system.name());
  json["grid"] = original.grid ? Json(*original.grid) : Json();
  json["viewpoint"] = json_or_null(cloud.viewpoint);
  json["scans"] = original.scans;
  json["notes"] = reading_notes(cloud, "file");
  return object_text(json, "") + "\n";
}

std::string export_json(const Cloud& cloud, std::span<const std::string> notes) {
  return object_text({{"points", cloud.size()}, {"notes", notes}}, "") + "\n";
}

std::vector<std::string> attribute_names(const Cloud& cloud) {
  std::vector<std::string> names;
  for (const auto& [name, absent] : {std::pair{"colours", cloud.colours.empty()},
                                     std::pair{"intensity", cloud.intensities.empty()},
                                     std::pair{"normals", cloud.normals.empty()}}) {
    if (!absent) {
      names.emplace_back(name);
    }
  }
  return names;
}

}  // namespace certalign::io
