#include "app/reporting/reporting.hpp"

#include <algorithm>

#include "app/reporting/canvas.hpp"
#include "app/reporting/phrases.hpp"
#include "app/reporting/pictures.hpp"
#include "app/reporting/report_model.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/records/original.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/version.hpp"
#include "engine/measure/comparison.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/measure/mesh/model_coverage.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::reporting {
namespace {

Banner banner_for(const Report& report) {
  if (!report.pairs) {
    return {"Compared as given", "No pose was sought or verified.", muted_ink};
  }
  const auto verdict = static_cast<std::size_t>(report.assessment.verdict);
  const std::optional<double>& probability = report.assessment.probability;
  return {std::array{"Clear", "Ambiguous", "No match"}.at(verdict),
          (probability ? "The probability that this pose is right is " +
                             verify::probability_text(*probability) + ". "
                       : "") +
              report.assessment.reason + (verdict == 0 ? "" : " " + report.assessment.advice),
          ink_of(report.assessment.verdict)};
}

std::string file_text(const CloudFacts& facts, const Cloud& cloud, const RunControl& control) {
  std::string text =
      (facts.path.empty() ? "Made in Certalign"
                          : io::printable(std::filesystem::path(facts.path).filename().string())) +
      "\n" + counted(facts.points, "point");
  if (const io::CoordinateSystem system = io::system_of(cloud); !system.empty()) {
    text += ", in " + system.name();
  }
  std::error_code error;
  if (std::filesystem::is_regular_file(facts.path, error)) {
    text += ". Checksum " + io::file_checksum(facts.path, control.silent());
  }
  return text;
}

std::string proof_text(const Report& report) {
  const std::optional<Certificate>& certificate = report.solution.certificate;
  if (report.pose_from != PoseOrigin::pairs) {
    if (report.pose_from == PoseOrigin::surfaces) {
      return "Nothing. Dense verification chose the pose.";
    }
    return report.refined
               ? "Nothing. ICP refined the pose from an earlier one, which no proof covers."
               : "Nothing. The pose was given, not solved for.";
  }
  if (report.solution.status == Status::optimal && certificate) {
    return "The solver's pose is optimal for its " +
           counted(report.pairs->size(), "correspondence") + ": " + certificate->claim +
           (certificate->claim.ends_with('.') ? "" : ".") +
           " That does not say that the pose is right, which the verdict judges." +
           (report.refined ? " The matrix was then refined by ICP, which no proof covers." : "");
  }
  if (report.solution.status == Status::stopped && certificate && certificate->bounds_cost) {
    return "The search was stopped. No pose fits its correspondences better by more than " +
           rounded_text(cost_in_pairs(std::max(certificate->value - certificate->bound, 0.0),
                                      report.threshold)) +
           " correspondences.";
  }
  return "Nothing about the whole pose.";
}

std::string error_bar_text(const Report& report, const std::string& unit) {
  if (!report.uncertainty) {
    return "None. It needs a clear pose that was refined, and that the shape of the overlap holds.";
  }
  return "With 95% confidence the source's points lie within " +
         length_text(report.uncertainty->distance, unit) +
         " (RMS) of where they belong, and its rotation within " +
         rounded_text(report.uncertainty->rotation_degrees, 2) +
         "°. This leaves out what no overlap can show: a miscalibrated scanner, drift within a "
         "scan, and errors in the target's own coordinates.";
}

Facts deviation_facts(const Subject& subject, const Deviation& deviation) {
  const auto length = [&](double value) { return length_text(value, subject.unit); };
  const Census& census = *deviation.census;
  Facts facts{{{"Measured",
                counted(census.measured, "point") + ". " + measure::not_compared_text(census)}}};
  if (census.measured > 0) {
    facts.rows.push_back({"Least, most", length(census.min) + ", " + length(census.max)});
  }
  if (census.model_covered) {
    facts.rows.push_back(
        {"Model covered",
         "The scan covers " + percent_text(*census.model_covered) + " of its area."});
  }
  if (deviation.compared > 0) {
    const std::string whose =
        deviation.compared < census.measured
            ? ", of the " + counted(deviation.compared, "point") + " within the maximum distance"
            : "";
    facts.rows.push_back(
        {"Median, mean", length(deviation.median) + ", " + length(deviation.mean) + whose});
    facts.rows.push_back({"RMS", length(deviation.rms) + whose});
    facts.rows.push_back({"95% within", length(deviation.p95) + whose});
  }
  if (const std::optional<Volume>& volume = subject.report.volume) {
    const std::string unit = subject.unit.empty() ? "" : " " + subject.unit + "³";
    facts.rows.push_back({"Volume", "Cut " + rounded_text(volume->cut, 4) + unit + " and fill " +
                                        rounded_text(volume->fill, 4) + unit + ", each ± " +
                                        rounded_text(volume->uncertainty, 2) + unit});
  }
  return facts;
}

Banner acceptance_banner(const Census& census, const std::string& unit) {
  const auto& [tolerance, within, passed] = *census.acceptance;
  const std::string band = measure::tolerance_text(tolerance, unit);
  return {passed ? "Passed" : "Failed",
          measure::within_text(*census.acceptance) + " of the points that the target covers lie " +
              band + ". It does not cover " + percent_text(census.share_not_covered()) +
              " of the source.",
          ink_of(passed ? Verdict::clear : Verdict::none)};
}

/// The least and the most, and the points that the user labelled.
std::vector<Label> labels_of(const Subject& subject, std::span<const Vector3> points,
                             const measure::Deviations& deviations,
                             const measure::SurfaceDistance& surface_distance) {
  const Pose& pose = subject.report.final_pose;
  std::vector<Label> labels;
  const auto add = [&](const char* name, const Vector3& point) {
    const measure::Distance distance = surface_distance.distance_of(point, pose);
    labels.push_back({pose(point), name + (distance.coverage == measure::Coverage::measured
                                               ? length_text(distance.value, subject.unit)
                                               : "not compared")});
  };
  if (const auto extremes = measure::extremes_of(deviations.values)) {
    add("Least ", points[extremes->front()]);
    add("Most ", points[extremes->back()]);
  }
  for (const Vector3& point : subject.labelled) {
    add("", point);
  }
  return labels;
}

DeviationMap map_of(const Subject& subject, const RunControl& control) {
  const Report& report = subject.report;
  const measure::Comparison comparison(
      subject.source, subject.target,
      {report.voxel, subject.reach, report.final_pose.scale, subject.up}, control.silent());
  const std::vector<Vector3>& points = comparison.scans().source.cloud->points;
  const measure::Deviations deviations =
      measure::deviations_of(points, comparison.surface_distance(), report.final_pose, control);
  DeviationMap map{.summary = measure::summary_of(deviations, subject.tolerance)};
  if (map.summary) {
    map.summary->census->model_covered =
        measure::share_of_model_covered(comparison, report.final_pose, control);
    map.labels = labels_of(subject, points, deviations, comparison.surface_distance());
  }
  for (const std::uint32_t at : sample_indices(points.size(), 1'000'000)) {
    map.points.push_back(report.final_pose(points[at]));
    map.deviations.push_back(deviations.values[at]);
  }
  map.range = subject.range.value_or(
      std::max(measure::natural_range(report.deviation.value_or(Deviation())),
               2.0 * subject.tolerance.value_or(ToleranceBand()).widest()));
  return map;
}

/// What the report says and shows. It measures the deviations anew. Stop throws Cancelled.
ReportModel model_of_report(const Subject& subject, const RunControl& control) {
  const Report& report = subject.report;
  ReportModel model{report.pairs ? "Registration report" : "Comparison report"};
  const auto add = [&model](auto... blocks) {
    (model.blocks.emplace_back(std::move(blocks)), ...);
  };
  add_client_details(model, subject.client);
  add(Paragraph{"Certalign " + std::string(io::version()) + ", " + today() +
                (subject.unit.empty() ? ". Lengths are in the target file's unit." : ".")},
      banner_for(report));
  const DeviationMap map = map_of(subject, control);
  if (map.summary && subject.tolerance) {
    add(acceptance_banner(*map.summary->census, subject.unit));
  }
  Facts facts{{{"Source", file_text(*report.source, *subject.source, control)},
               {"Target", file_text(*report.target, *subject.target, control)},
               {"Overlap", percent_text(report.overlap.value_or(0.0)) + " of the source"},
               {"Fit", "RMS " + length_text(report.rms, subject.unit) +
                           ", without the parts that plainly differ"}}};
  if (report.pairs) {
    facts.rows.push_back({"Error bar", error_bar_text(report, subject.unit)});
    facts.rows.push_back({"Proved", proof_text(report)});
  }
  for (const std::string& note : report.solution.notes) {
    facts.rows.push_back({"Note", note});
  }
  std::string matrix = io::matrix_text(report.final_pose);
  matrix.pop_back();
  add(facts, Heading{"Matrix"},
      Paragraph{"Target = matrix × source, in the files' own coordinates."}, Code{matrix},
      Heading{"To repeat it"}, Paragraph{"Run this in a folder that holds these files."},
      Code{command_for_report(subject.command)});

  add(Heading{"Deviation"});
  if (map.summary) {
    add(
        Paragraph{
            "The distance of the source from the target's surface, along its normal. Positive is " +
            map.summary->census->positive_side + "."},
        deviation_facts(subject, *map.summary), histogram_of(map, subject));
  } else {
    add(Paragraph{"None was measured."});
  }
  for (Picture& picture : views_of(map, subject, control)) {
    add(std::move(picture));
  }
  return model;
}

}  // namespace

void check_extension(const std::filesystem::path& path) {
  if (!io::is_one_of(io::extension_of(path), {"html", "htm", "pdf"})) {
    throw FileError("Cannot write " + io::printable(path.string()) +
                    ": a report's extension must be html or pdf.");
  }
}

void write(const std::filesystem::path& path, const Subject& subject, const RunControl& control) {
  check_extension(path);
  control.begin_stage("writing the report");
  const ReportModel model = model_of_report(subject, control);
  io::write_file(path, io::extension_of(path) == "pdf" ? pdf_of(model) : html_of(model));
}

}  // namespace certalign::reporting
