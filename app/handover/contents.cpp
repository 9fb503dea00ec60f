#include "app/handover/contents.hpp"

#include <algorithm>

#include "app/handover/canvas.hpp"
#include "app/handover/phrases.hpp"
#include "app/handover/pictures.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/io/checksum.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/records/original.hpp"
#include "engine/io/text/words.hpp"
#include "engine/io/version.hpp"
#include "engine/measure/comparison.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/surface/thinning/mesh_sampling.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::handover {

namespace {

Banner banner_for(const Report& report) {
  if (!report.pairs) {
    return {"Compared as given", "No pose was sought or judged.", muted_ink};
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
  std::string text = (facts.path.empty() ? "Made in Certalign" : io::printable(facts.path)) + "\n" +
                     counted(facts.points, "point");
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
    return report.pose_from == PoseOrigin::start ? "Nothing. The pose was given, not solved for."
                                                 : "Nothing. The clouds' surfaces chose the pose.";
  }
  if (report.solution.status == Status::optimal && certificate) {
    return "The solver's pose is optimal for its " + counted(report.pairs->size(), "pair") + ": " +
           certificate->claim + (certificate->claim.ends_with('.') ? "" : ".") +
           " That does not say that the pose is right, which the verdict judges." +
           (report.refined ? " The matrix was then refined by ICP, which no proof covers." : "");
  }
  if (report.solution.status == Status::stopped && certificate && certificate->bounds_cost) {
    return "The search was stopped. No pose fits its pairs better by more than " +
           rounded_text(cost_in_pairs(std::max(certificate->value - certificate->bound, 0.0),
                                      report.threshold)) +
           " pairs.";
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

Facts deviation_facts(const Subject& subject, const DeviationMap& map, const Deviation& deviation) {
  const auto length = [&](double value) { return length_text(value, subject.unit); };
  Facts facts{{{"Median, mean", length(deviation.median) + ", " + length(deviation.mean)},
               {"RMS of all", length(deviation.rms)},
               {"95% within", length(deviation.p95)},
               {"Compared",
                counted(deviation.compared, "point") +
                    (map.points.size() < subject.source->size() ? ", of an even sample" : "")}}};
  if (subject.tolerance) {
    facts.rows.push_back(
        {"Tolerance",
         rounded_text(100.0 * measure::share_within(map.deviations, *subject.tolerance), 4) +
             "% of the compared points lie within ±" + length(*subject.tolerance)});
  }
  return facts;
}

DeviationMap map_of(const Subject& subject, const RunControl& control) {
  const Report& report = subject.report;
  const measure::Comparison comparison(subject.source, subject.target,
                                       {report.voxel, subject.reach, report.final_pose.scale},
                                       control.silent());
  DeviationMap map{.points = sample_of(comparison.scans().source.cloud->points, 1'000'000)};
  map.deviations =
      measure::deviations_of(map.points, comparison.gauge(), report.final_pose, control);
  std::ranges::transform(map.points, map.points.begin(), report.final_pose);
  map.range = subject.range.value_or(
      std::max(measure::natural_range(report.deviation.value_or(Deviation())),
               2.0 * subject.tolerance.value_or(0.0)));
  return map;
}

}  // namespace

Sheet sheet_about(const Subject& subject, const RunControl& control) {
  const Report& report = subject.report;
  Sheet sheet{report.pairs ? "Registration report" : "Comparison report"};
  const auto add = [&sheet](auto... blocks) {
    (sheet.blocks.emplace_back(std::move(blocks)), ...);
  };
  add(Paragraph{"Certalign " + std::string(io::version()) + ", " + today() +
                (subject.unit.empty() ? ". Lengths are in the target file's unit." : ".")},
      banner_for(report));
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
      Heading{"To repeat it"}, Code{folded_command(subject.command)});

  const DeviationMap map = map_of(subject, control);
  add(Heading{"Deviation"});
  if (const std::optional<Deviation> deviation = measure::summary_of(map.deviations)) {
    add(Paragraph{"The distance of the source from the target's surface, along its normal, where "
                  "the two overlap. "
                  "It is positive outside the target, or toward its scanner."},
        deviation_facts(subject, map, *deviation), histogram_of(map, subject));
  } else {
    add(Paragraph{"None was measured."});
  }
  Subject shown = subject;
  shown.target = surface::with_sampled_faces(subject.target, control);
  for (Picture& picture : views_of(map, shown)) {
    add(std::move(picture));
  }
  return sheet;
}

}  // namespace certalign::handover
