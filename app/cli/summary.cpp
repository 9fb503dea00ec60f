#include "app/cli/summary.hpp"

#include <algorithm>
#include <cmath>

#include "app/cli/layout.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/text/words.hpp"
#include "engine/measure/deviation.hpp"
#include "engine/surveying/output/words.hpp"
#include "engine/verify/verdict.hpp"

namespace certalign::cli {
namespace {

std::string scan_table(const surveying::Survey& survey, std::span<const surveying::Scan> scans) {
  std::vector<std::vector<std::string>> rows{
      {"", "Scan", "Group", "Links", "Probability", "Error bar", ""}};
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const surveying::Placement& placement = survey.scans[at];
    const surveying::Group& group = survey.groups[placement.group];
    const auto links = std::ranges::count_if(survey.links, [at](const surveying::Link& link) {
      return link.used && (link.source == at || link.target == at);
    });
    std::string remark = group.frame == at && !group.map_system ? "frame" : "";
    if (group.is_alone()) {
      remark = scans[at].error.empty() ? "alone" : "not read";
    } else if (surveying::is_in_doubt(survey, placement)) {
      remark = "in doubt";
    } else if (surveying::has_left_stated_pose(survey, placement)) {
      remark = "moved";
    } else if (placement.hangs_on_one_link) {
      remark += remark.empty() ? "on a single link" : ", on a single link";
    }
    rows.push_back(
        {std::to_string(at + 1), io::printable(scans[at].input.name),
         std::to_string(placement.group + 1), std::to_string(links),
         group.size > 1 && placement.probability ? verify::probability_text(*placement.probability)
                                                 : "-",
         placement.uncertainty ? rounded_text(placement.uncertainty->distance, 2) : "-", remark});
  }
  return tabulated(rows);
}

std::string control_table(const surveying::Survey& survey) {
  std::vector<std::vector<std::string>> rows{{"Point", "Role", "East", "North", "Height", ""}};
  for (const surveying::ControlResidual& point : survey.control) {
    rows.push_back({point.name, point.is_check ? "check" : "control"});
    for (int axis = 0; axis < 3; ++axis) {
      rows.back().push_back(
          point.residual ? surveying::residual_text(survey, (*point.residual)[axis]) : "-");
    }
    rows.back().push_back(point.note);
  }
  std::string text = survey.control.empty() ? "" : tabulated(rows) + "\n";
  for (const std::string& rms : surveying::control_rms_texts(survey, "")) {
    text += labelled("Residuals", rms);
  }
  return text;
}

}  // namespace

std::string survey_summary(const surveying::Survey& survey, std::span<const surveying::Scan> scans,
                           std::span<const std::string> notes) {
  std::string text = labelled("Result", surveying::headline_of(survey, scans) + ". " +
                                            surveying::summary_of(survey, scans)) +
                     "\n" + scan_table(survey, scans) + "\n" + control_table(survey);
  const auto worst = std::ranges::max_element(survey.loops, {}, [](const surveying::Loop& loop) {
    return loop.closes ? loop.misclosure : -1.0;
  });
  if (worst != survey.loops.end() && worst->closes) {
    text += labelled("Worst loop", surveying::loop_text(*worst) + " closes within " +
                                       rounded_text(worst->misclosure, 2) + " and " +
                                       rounded_text(worst->rotation_degrees, 2) + " degrees.");
  }
  for (std::size_t at = 0; at < scans.size(); ++at) {
    const surveying::Placement& placement = survey.scans[at];
    if (surveying::is_in_doubt(survey, placement) ||
        surveying::has_left_stated_pose(survey, placement) ||
        (survey.groups[placement.group].is_alone() && scans[at].error.empty())) {
      text += labelled("Scan " + std::to_string(at + 1), placement.warning);
    }
  }
  for (const surveying::PossibleJoin& join : survey.joins) {
    text +=
        labelled("Join " + std::to_string(join.source + 1) + "," + std::to_string(join.target + 1),
                 "Possible, with a probability of " + verify::probability_text(join.probability) +
                     ". Its matrix is in --json, and --link takes it.");
  }
  for (const surveying::Link& link : survey.links) {
    if (link.used ? link.verdict != Verdict::clear && link.from != surveying::LinkOrigin::prediction
                  : link.pair_verdict == Verdict::clear) {
      text += labelled(
          "Link " + std::to_string(link.source + 1) + "," + std::to_string(link.target + 1),
          link.reason);
    }
  }
  text += labelled("Proved", surveying::proof_text(survey.groups[survey.main_group]));
  for (const std::string& note : notes) {
    text += labelled("Note", note);
  }
  return text + labelled("Time", rounded_text(survey.seconds) + " s, with " +
                                     counted(survey.searches, "pair") + " searched");
}

namespace {

std::string status_words(const Report& report) {
  const std::optional<Certificate>& certificate = report.solution.certificate;
  if (report.solution.status == Status::optimal) {
    return "Proved optimal.";
  }
  if (report.pose_from != PoseOrigin::pairs) {
    return std::string("Not proved optimal. The pose comes from ") +
           (report.pose_from == PoseOrigin::start ? "the given start." : "the clouds' surfaces.");
  }
  if (report.solution.status == Status::unproven) {
    return "Not proved optimal.";
  }
  if (!certificate || !certificate->bounds_cost) {
    return "Stopped before the proof was complete.";
  }
  const double gap =
      cost_in_pairs(std::max(certificate->value - certificate->bound, 0.0), report.threshold);
  return "Stopped before the proof was complete. No pose is better by more than " +
         rounded_text(gap) + " pairs.";
}

std::string deviation_words(const std::optional<Deviation>& deviation) {
  if (!deviation || deviation->compared == 0) {
    return "none within the maximum distance";
  }
  return "median " + rounded_text(deviation->median) + ", mean " + rounded_text(deviation->mean) +
         ", RMS " + rounded_text(deviation->rms) + ", 95% within " + rounded_text(deviation->p95) +
         ", over " + counted(deviation->compared, "point");
}

/// `in_full` adds what a plain registration need not show.
std::string deviation_lines(const Report& report, bool in_full) {
  std::string text = labelled("Deviation", deviation_words(report.deviation));
  const std::optional<Census> census = report.deviation ? report.deviation->census : std::nullopt;
  if (census && (in_full || census->acceptance)) {
    if (census->measured > 0) {
      text += labelled("Range", "from " + rounded_text(census->min) + " to " +
                                    rounded_text(census->max) + ", over " +
                                    counted(census->measured, "point") + ". Positive is " +
                                    census->positive_side + ".");
    }
    if (const std::optional<Acceptance>& acceptance = census->acceptance) {
      text += labelled("Tolerance", std::string(acceptance->passed ? "passed. " : "FAILED. ") +
                                        measure::within_text(*acceptance) +
                                        " of the covered points lie between " +
                                        rounded_text(acceptance->tolerance.low, 6) + " and " +
                                        rounded_text(acceptance->tolerance.high, 6) + ".");
    }
    if (const std::string left_out = measure::not_compared_text(*census); !left_out.empty()) {
      text += labelled("Not compared", left_out);
    }
    if (census->model_covered) {
      text += labelled("Model",
                       "The scan covers " + percent_text(*census->model_covered) + " of its area.");
    }
  }
  if (const std::optional<Volume>& volume = report.volume) {
    text += labelled("Volume", "cut " + rounded_text(volume->cut, 5) + " and fill " +
                                   rounded_text(volume->fill, 5) + ", each within " +
                                   rounded_text(volume->uncertainty, 2) +
                                   " at 95%, over an area of " + rounded_text(volume->area, 5));
  }
  return text;
}

std::string probability_lines(const Assessment& assessment) {
  if (!assessment.probability) {
    return {};
  }
  std::string text = verify::probability_text(*assessment.probability) + " that the pose is right.";
  for (const DecidingMeasure& measure : assessment.deciding_measures) {
    text += " " + measure.text + ".";
  }
  return labelled("Probability", text);
}

std::string note_lines(const Report& report) {
  std::string text;
  for (const std::string& note : report.solution.notes) {
    text += labelled("Note", note);
  }
  return text;
}

std::string fit_lines(const Report& report) {
  std::string text = labelled(
      "Inliers", count_text(report.support.inliers.size()) + " of " +
                     counted(report.pairs->size(), "pair") + ", at a threshold of " +
                     rounded_text(report.threshold, 4) +
                     (report.voxel ? " and a voxel of " + rounded_text(*report.voxel, 4) : ""));
  if (report.voxel && !report.pairs_origin.empty()) {
    text += labelled("Pairs", report.pairs_origin);
  }
  text += labelled("Cost", rounded_text(report.support.cost, 7));
  if (const std::optional<Certificate>& certificate = report.solution.certificate) {
    text += labelled("Certificate", certificate->claim) +
            labelled("", "value " + rounded_text(certificate->value, 7) + ", lower bound " +
                             rounded_text(certificate->bound, 7));
  }
  text +=
      labelled("Fit", (report.overlap ? "overlap " + percent_text(*report.overlap) + ", " : "") +
                          "RMS " + rounded_text(report.rms) +
                          (report.refined ? ", after ICP, which no proof covers" : ""));
  if (report.deviation || report.volume) {
    text += deviation_lines(report, false);
  }
  if (const std::optional<Uncertainty>& bar = report.uncertainty) {
    text += labelled("Error bar", "within " + rounded_text(bar->distance, 2) + " and " +
                                      rounded_text(bar->rotation_degrees, 2) +
                                      " degrees at 95%, if the scanners are true");
  }
  if (report.settings.motion == Motion::similarity) {
    text += labelled("Scale", rounded_text(report.final_pose.scale, 7));
  }
  return text;
}

std::string comparison_lines(const Report& report) {
  std::string text;
  if (const std::optional<TruthErrors>& errors = report.errors) {
    const bool scaled = report.settings.motion == Motion::similarity;
    text += labelled("Errors", "rotation " + rounded_text(errors->rotation_degrees) +
                                   " degrees, translation " + rounded_text(errors->translation) +
                                   (scaled ? ", scale " + percent_text(errors->scale) : "")) +
            labelled("", "inlier precision " + percent_text(errors->precision) + ", recall " +
                             percent_text(errors->recall));
  }
  if (const std::optional<Audit>& audit = report.audited) {
    const bool proved = report.solution.status == Status::optimal && report.solution.certificate &&
                        report.solution.certificate->bounds_cost;
    text += labelled("Audited", "cost " + rounded_text(audit->support.cost, 7) + " with " +
                                    counted(audit->support.inliers.size(), "inlier") + ": " +
                                    rounded_text(std::abs(audit->excess)) + " pairs " +
                                    (audit->excess < 0.0 ? "below " : "above ") +
                                    (proved ? "the optimum" : "the best pose found"));
    if (const std::optional<Opinion>& opinion = audit->opinion) {
      text += labelled("", "On the clouds it is " + std::string(name_of(opinion->verdict)) + ". " +
                               opinion->reason) +
              labelled("", "Overlap " + percent_text(opinion->overlap) +
                               ". Deviation: " + deviation_words(opinion->deviation));
    }
  }
  return text;
}

}  // namespace

std::string summary_of(const Report& report) {
  std::string text =
      labelled("Status", status_words(report)) +
      labelled("Verdict",
               std::string(name_of(report.assessment.verdict)) + ". " + report.assessment.reason) +
      probability_lines(report.assessment) +
      (report.assessment.verdict == Verdict::clear ? ""
                                                   : labelled("Next", report.assessment.advice)) +
      fit_lines(report) + comparison_lines(report) +
      labelled("Solver", report.settings.solver + ", motion " +
                             std::string(name_of(report.settings.motion)) + ", " +
                             rounded_text(report.seconds.total, 2) + " s in all");
  return text + note_lines(report) + "\n" + io::matrix_text(report.final_pose);
}

std::string comparison_summary(const Report& report) {
  return labelled("Overlap", percent_text(report.overlap.value_or(0.0)) + " of the source") +
         deviation_lines(report, true) + note_lines(report);
}

}  // namespace certalign::cli
