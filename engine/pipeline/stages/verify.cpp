#include "engine/pipeline/stages/verify.hpp"

#include <algorithm>
#include <utility>

#include "engine/assess/causes/pair_causes.hpp"
#include "engine/assess/verdict.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/verify/model.hpp"

namespace certalign::pipeline {
namespace {

/// ICP has converged to none of the known poses.
bool is_new_pose(const Candidate& own, const candidates::Hypotheses& hypotheses) {
  return std::ranges::none_of(hypotheses.ranked(), [&](const Candidate& known) {
    return hypotheses.surfaces().distance_between(known.pose, own.pose) < 0.3;
  });
}

/// The report's own pose, refined on the surfaces and verified.
Candidate own_candidate(const Report& report, const candidates::Hypotheses& hypotheses) {
  const surface::SurfacePair& surfaces = hypotheses.surfaces();
  const bool is_given = report.pose_from == PoseOrigin::start;
  const auto from = [&](const Pose& pose) {
    return hypotheses.verified(
        {candidates::locally_refined(pose, surfaces, report.settings.model()), report.pose_from,
         is_given ? "given" : "solver"});
  };
  const Candidate own = from(report.solution.pose);
  if (is_given && report.settings.refine && is_new_pose(own, hypotheses)) {
    const Candidate coarse =
        from(candidates::coarsely_refined(report.solution.pose, surfaces, report.settings.model()));
    return verify::log_odds_of(coarse.evidence) > verify::log_odds_of(own.evidence) ? coarse : own;
  }
  // From a rough start, ICP may not yet have reached the pose that it is heading for.
  return loses_to_best(own, hypotheses) ? from(own.pose) : own;
}

/// A handful of correspondences were picked or surveyed, and can tell apart what the shape of the
/// scans cannot. Matched ones come in hundreds, and repeat whatever misleads the clouds.
bool is_picked(const Report& report, const Pose& pose) {
  constexpr std::size_t most_picks = 50;
  return report.pairs->size() <= most_picks &&
         distance_between(report.solution.pose, pose, *report.pairs, report.support.inliers) <
             report.threshold &&
         assess::assess_pairs(*report.pairs, report.solution.pose, report.threshold,
                              report.settings)
                 .verdict == Verdict::clear;
}

}  // namespace

Report assessed_by_pairs(Report report, const RunControl& control) {
  report.assessment = assess::assess_pairs(*report.pairs, report.solution.pose, report.threshold,
                                           report.settings, control);
  report.assessment =
      assess::with_cause(report.assessment, assess::cause_in_pairs(report, control));
  return report;
}

Report verified_report(Report report, const Proposal& proposal, const Guidance& guidance) {
  const candidates::Hypotheses& hypotheses = proposal.hypotheses;
  const surface::SurfacePair& surfaces = hypotheses.surfaces();
  const Candidate own = own_candidate(report, hypotheses);
  report.candidates = hypotheses.ranked_with(own);
  if (report.pose_from == PoseOrigin::pairs && may_overrule(report.settings, guidance) &&
      loses_to_best(own, hypotheses)) {
    // The proof, if any, is about a pose that no longer stands.
    report.pose_from = PoseOrigin::surfaces;
    report.solution.status = Status::unproven;
    report.solution.notes = {"This pose was chosen by dense verification, so no proof covers it."};
  }
  const bool takes_best = report.pose_from == PoseOrigin::surfaces;
  if (takes_best) {
    if (hypotheses.is_best(own.pose)) {
      report.candidates = hypotheses.ranked();
    }
    report.candidates.front().from = PoseOrigin::surfaces;
  }
  const Candidate& chosen = takes_best
                                ? report.candidates.front()
                                : *std::ranges::find(report.candidates, own.pose, &Candidate::pose);
  report.assessment =
      verify::assessed(chosen, report.candidates,
                       {.search_is_complete = proposal.rivals_sought,
                        .is_picked = guidance.pairs && is_picked(report, chosen.pose)});
  report.refined = report.settings.refine;
  // A solver's pose is as rough as its threshold. A given one is vouched for as it stands.
  const double voxel = surfaces.target.voxel();
  const double slack = guidance.start && !guidance.fits_a_part
                           ? chosen.evidence.tolerance
                           : std::max(report.threshold / voxel, surfaces.same_pose_distance());
  const double apart = surfaces.distance_between(report.final_pose, chosen.pose);
  if (report.refined) {
    report.final_pose = chosen.pose;
  } else if (report.assessment.verdict == Verdict::clear && apart > slack) {
    report.assessment = verify::limited_to(Verdict::ambiguous, report.assessment,
                                           "The scans fit best at a pose some way from this one: " +
                                               rounded_text(apart * voxel, 2) + " (RMS).",
                                           "Let ICP refine it.");
  }
  return report;
}

}  // namespace certalign::pipeline
