#include "widgets/result/result_words.hpp"

#include <array>
#include <cmath>

#include "engine/assess/audit.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/verify/verdict.hpp"
#include "widgets/text.hpp"

namespace certalign::widgets {
namespace {

Fact inlier_fact(const Report& report, const Support& support) {
  return {"Inliers",
          qt_text(count_text(support.inliers.size()) + " of " + count_text(report.pairs->size())),
          "The correspondences whose residual is at most the threshold, " +
              number_text(report.threshold) + " in file units."};
}

QString cost_in_words(const Report& report, double cost) {
  return QString::number(cost_in_pairs(cost, report.threshold), 'f', 2);
}

Fact cost_fact(const Report& report, const Support& support) {
  return {"Cost", cost_in_words(report, support.cost),
          "An outlier costs 1, and an inlier (residual / threshold)²."};
}

Fact difference_fact(const Report& report, const Pose& pose, std::string_view unit) {
  const double angle = to_degrees(angle_between(pose.rotation, report.final_pose.rotation));
  return {"Differs by",
          number_text(angle) + "°, " + length_label(shift_between(pose, report), unit),
          "Its rotation from the result's matrix, and how far apart they put the source's middle."};
}

QString status_title(Status status) {
  constexpr std::array titles{"Proved optimal", "Stopped early", "Not proved"};
  return titles[static_cast<std::size_t>(status)];
}

QString scope_of(const Report& report) {
  if (report.pose_from != PoseOrigin::pairs) {
    // A note says that the clouds chose.
    return report.pose_from == PoseOrigin::start
               ? "This pose was adopted or set by hand, not solved for."
               : "";
  }
  const std::optional<Certificate>& certificate = report.solution.certificate;
  const bool bounds_cost = certificate && certificate->bounds_cost;
  if (report.solution.status == Status::optimal && !bounds_cost) {
    return "For the objective named under Details.";
  }
  if (report.solution.status == Status::optimal) {
    return report.settings.motion == Motion::rigid
               ? "No rigid pose fits these correspondences better."
               : "No pose of this motion fits these correspondences better.";
  }
  if (report.solution.status == Status::unproven) {
    return certificate ? "Its certificate, under Details, does not prove the whole pose."
                       : "This solver gives no proof: a better pose may exist.";
  }
  if (!bounds_cost) {
    return "This is the best pose so far.";
  }
  const double gap = cost_in_pairs(certificate->value - certificate->bound, report.threshold);
  return "The best pose so far, at most " + number_label(gap) +
         " from the optimum. More time may prove it.";
}

std::vector<Fact> main_facts(const Report& report, std::string_view unit) {
  const bool is_solvers = report.pose_from == PoseOrigin::pairs;
  std::vector<Fact> facts{inlier_fact(
      report, is_solvers ? report.support
                         : support_for(*report.pairs, report.final_pose, report.threshold))};
  if (report.overlap) {
    facts.push_back({"Overlap", percent_label(*report.overlap),
                     "The share of points that lie close to the other cloud once aligned."});
  }
  facts.push_back(
      {"RMS distance", length_label(report.rms, unit),
       report.overlap
           ? "From the target's surface where the clouds overlap, without things that moved."
           : "Over the inliers, in file units."});
  if (const std::optional<Uncertainty>& doubt = report.uncertainty) {
    facts.push_back(
        {"Error bar",
         "± " + length_label(doubt->distance, unit) + ", " +
             number_text(doubt->rotation_degrees, 2) + "°",
         "With 95% confidence the source's points lie this near to where they belong (RMS).\n"
         "It cannot include what the whole of a scan shares, such as a miscalibrated scanner."});
  }
  const Pose& pose = report.final_pose;
  facts.push_back({"Rotation",
                   number_text(to_degrees(angle_between(pose.rotation, Matrix3::Identity()))) + "°",
                   "The angle through which the source is rotated."});
  if (report.settings.motion == Motion::similarity) {
    facts.push_back({"Scale", number_text(pose.scale, 6), "Target lengths over source lengths."});
  }
  return facts;
}

std::vector<Fact> truth_facts(const Report& report, const TruthErrors& errors,
                              std::string_view unit) {
  std::vector<Fact> facts{{"Rotation error", number_text(errors.rotation_degrees) + "°",
                           "The angle between the found and the true rotation."},
                          {"Translation error", length_label(errors.translation, unit),
                           "The distance between the two translations, in file units."}};
  if (report.settings.motion == Motion::similarity) {
    facts.push_back({"Scale error", percent_label(errors.scale), "Of the true scale."});
  }
  facts.push_back({"Precision, recall",
                   percent_label(errors.precision) + ", " + percent_label(errors.recall),
                   "The share of the inliers that are true ones, and the share of the true "
                   "inliers that were found."});
  return facts;
}

QString audit_finding(const Report& report, const Audit& audit) {
  const std::optional<Certificate>& certificate = report.solution.certificate;
  const bool proved =
      report.solution.status == Status::optimal && certificate && certificate->bounds_cost;
  const QString reference = proved ? "the proved optimum" : "this run's unproven pose";
  if (std::abs(audit.excess) <= report.settings.tolerance) {
    return "It is as good as " + reference + ".";
  }
  if (audit.excess > 0.0) {
    return "It costs " + number_label(audit.excess) + " more than " + reference + ".";
  }
  return "It costs " + number_label(-audit.excess) + " less than " + reference +
         (proved ? ", so it must lie outside the motion that was searched." : ".");
}

/// A pose that another program refined costs more too, and that alone does not make it worse.
QString refinement_remark(const Report& report) {
  const double tolerance = report.settings.tolerance;
  if (!report.refined || report.audited->excess <= tolerance) {
    return {};
  }
  const double excess = assess::audit_pose(report, report.final_pose).excess;
  if (excess <= tolerance) {
    return {};
  }
  return " The matrix below costs " + number_label(excess) +
         " more, since ICP fits the clouds and not the correspondences.";
}

std::vector<Fact> audit_facts(const Report& report, const Audit& audit, std::string_view unit) {
  std::vector<Fact> facts{inlier_fact(report, audit.support), cost_fact(report, audit.support),
                          difference_fact(report, audit.pose, unit)};
  if (const std::optional<Opinion>& opinion = audit.opinion) {
    facts.push_back({"Overlap", percent_label(opinion->overlap), "Under the audited pose."});
    if (opinion->deviation) {
      facts.push_back(
          {"Deviation, 95%", length_label(opinion->deviation->p95, unit),
           "All but a twentieth of the overlap lies this near to the target's surface."});
    }
    facts.push_back({"Verdict", verdict_title(opinion->verdict), qt_text(opinion->reason)});
  }
  return facts;
}

std::vector<Fact> detail_facts(const Report& report, std::string_view unit) {
  const QString suffix = unit.empty() ? "" : " " + qt_text(unit);
  std::vector<Fact> facts{
      {"Correspondences", capitalised(qt_text(report.pairs_origin)),
       "The correspondences that any proof is about."},
      {"Threshold", number_text(report.threshold, 6) + suffix, "As used, in file units."}};
  if (report.voxel) {
    facts.push_back({"Voxel", number_text(*report.voxel, 6) + suffix, "As used, in file units."});
  }
  facts.push_back(cost_fact(report, solved_support(report)));
  if (const std::optional<Certificate>& certificate = report.solution.certificate) {
    if (!certificate->bounds_cost) {
      facts.push_back({"Objective", number_text(certificate->value, 6),
                       "What the pose reaches on the certificate's own objective."});
    }
    facts.push_back({"Lower bound",
                     certificate->bounds_cost ? cost_in_words(report, certificate->bound)
                                              : number_text(certificate->bound, 6),
                     "What no pose gets below."});
  }
  if (report.assessment.rival) {
    facts.push_back({"Best rival", percent_label(report.assessment.rival_ratio),
                     "The score of the best different pose found, over the winner's."});
  }
  for (const Figure& figure : report.solution.figures) {
    facts.push_back({capitalised(qt_text(figure.name).replace('_', ' ')),
                     number_label(figure.value), qt_text(figure.help)});
  }
  const StageSeconds& seconds = report.seconds;
  for (const auto& [stage, spent] :
       {std::pair("Matching", seconds.match), std::pair("Solving", seconds.solve),
        std::pair("Refining", seconds.refine)}) {
    if (spent > 0.0) {
      facts.push_back({stage, seconds_label(spent), "The time that this stage took."});
    }
  }
  return facts;
}

}  // namespace

ResultWords words_for(const Report& report, std::string_view unit) {
  ResultWords words{.time = seconds_label(report.seconds.total),
                    .scope = scope_of(report),
                    .verdict = report.assessment.verdict,
                    .reason = qt_text(report.assessment.reason),
                    .advice = qt_text(report.assessment.advice),
                    .proof = status_title(report.solution.status),
                    .proved = report.solution.status == Status::optimal,
                    .facts = main_facts(report, unit),
                    .pose = report.final_pose,
                    .pose_title = report.refined ? "Matrix, after ICP" : "Matrix",
                    .details = detail_facts(report, unit)};
  if (report.assessment.probability) {
    words.probability =
        capitalised(probability_label(report.assessment.probability)) + " likely to be right";
  }
  for (const DecidingMeasure& measure : report.assessment.deciding_measures) {
    words.deciding_measures << (measure.log_odds > 0.0 ? "▲ " : "▼ ") + qt_text(measure.text);
  }
  for (const std::string& note : report.solution.notes) {
    words.notes << qt_text(note);
  }
  if (report.solution.certificate) {
    words.claim = "Certificate: " + qt_text(report.solution.certificate->claim);
  }
  if (report.errors) {
    words.truth = truth_facts(report, *report.errors, unit);
  }
  if (report.audited) {
    words.audit_finding = audit_finding(report, *report.audited) + refinement_remark(report);
    words.audit = audit_facts(report, *report.audited, unit);
  }
  return words;
}

ResultWords words_for_other_pose(const Report& report, const Pose& pose, const QString& caption,
                                 std::string_view unit) {
  const ResultWords result = words_for(report, unit);
  const Support support = support_for(*report.pairs, pose, report.threshold);
  ResultWords words{.stand_in = "Another pose",
                    .reason = caption + ".",
                    .pose = pose,
                    .pose_title = "Matrix on show",
                    .audit_finding = result.audit_finding,
                    .audit = result.audit};
  if (!report.audited || report.audited->pose != pose) {
    words.facts = {inlier_fact(report, support), cost_fact(report, support),
                   difference_fact(report, pose, unit)};
  }
  return words;
}

ResultWords words_for(const Snapshot& progress) {
  ResultWords words{.headline = "Registering…", .scope = capitalised(qt_text(progress.stage))};
  if (!progress.candidates.empty()) {
    words.facts.push_back({"Candidates", count_label(progress.candidates.size()),
                           "The poses that have been verified so far."});
  }
  const ProblemEvent& problem = progress.problem;
  if (!problem.pairs) {
    return words;
  }
  words.facts.push_back(
      {"Correspondences", count_label(problem.pairs->size()), "Possible matches, mostly wrong."});
  if (!progress.best) {
    return words;
  }
  const double best = cost_in_pairs(progress.best->cost, problem.threshold);
  words.facts.push_back({"Best score",
                         number_label(static_cast<double>(problem.pairs->size()) - best),
                         "The inliers of the best pose so far, each counted by how well it fits."});
  if (progress.bound.lower_bound > 0.0) {
    const double gap = best - cost_in_pairs(progress.bound.lower_bound, problem.threshold);
    words.facts.push_back({"Gap to close", number_label(std::max(gap, 0.0)),
                           "How much better another pose could still be."});
  }
  words.pose = progress.best->pose;
  words.pose_title = "Best pose so far";
  return words;
}

double shift_between(const Pose& pose, const Report& report) {
  const Vector3 middle = centroid(report.pairs->source);
  return (pose(middle) - report.final_pose(middle)).norm();
}

Support solved_support(const Report& report) {
  return report.pose_from == PoseOrigin::start
             ? support_for(*report.pairs, report.final_pose, report.threshold)
             : report.support;
}

QString probability_label(const std::optional<double>& probability) {
  return probability ? qt_text(verify::probability_text(*probability)) : QString();
}

QString verdict_title(Verdict verdict) {
  constexpr std::array titles{"Clear", "Ambiguous", "No match"};
  return titles[static_cast<std::size_t>(verdict)];
}

}  // namespace certalign::widgets
