#include "engine/pipeline/stages/solve_clouds.hpp"

#include <algorithm>
#include <cmath>
#include <string>
#include <utility>

#include "engine/assess/causes/cause.hpp"
#include "engine/assess/suggest_threshold.hpp"
#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/pipeline/reuse.hpp"
#include "engine/solvers/run_solver.hpp"

namespace certalign::pipeline {
namespace {

/// Even if the earlier stages used up the limit, the solver needs some time to find any pose.
constexpr double least_solver_seconds = 0.25;

double inlier_rms(const Report& report) {
  const PairList& inliers = report.support.inliers;
  double sum = 0.0;
  for (const PairIndex pair : inliers) {
    sum += squared_residual(*report.pairs, pair, report.final_pose);
  }
  return inliers.empty() ? 0.0 : std::sqrt(sum / static_cast<double>(inliers.size()));
}

}  // namespace

double threshold_for(const Correspondences& pairs, const Settings& settings,
                     const RunControl& control) {
  if (settings.threshold) {
    return *settings.threshold;
  }
  const auto is_finite = [](const Vector3& point) { return point.allFinite(); };
  if (pairs.source.size() != pairs.target.size() || !std::ranges::all_of(pairs.source, is_finite) ||
      !std::ranges::all_of(pairs.target, is_finite)) {
    // Any value will do: `run_solver` refuses these pairs, and says why.
    return 1.0;
  }
  control.begin_stage("threshold");
  return assess::suggest_threshold(pairs, settings.model(), control);
}

Report with_solution(Report report, Solution solution) {
  report.solution = std::move(solution);
  report.final_pose = report.solution.pose;
  report.support = support_for(*report.pairs, report.final_pose, report.threshold);
  report.rms = inlier_rms(report);
  return report;
}

Report solved(Report report, const Settings& settings, const std::optional<Pose>& first_pose,
              const Stopwatch& clock, const RunControl& control) {
  const double start = clock.seconds();
  const double allowed = std::max(settings.seconds_allowed() - start, least_solver_seconds);
  Solution solution = solvers::run_solver(*report.pairs, report.threshold, settings,
                                          control.with_time_limit(allowed), first_pose);
  report.seconds.solve = clock.seconds() - start;
  report.seconds.first_pose = start + solution.first_pose_seconds.value_or(report.seconds.solve);
  return with_solution(std::move(report), std::move(solution));
}

namespace {

/// Enough to prove a pose that stands out, or one of two twins.
constexpr double brief_proof_effort = 0.03;

/// Only to be drawn: they were chosen with knowledge of the pose.
std::shared_ptr<const Correspondences> nearest_points(const Scans& scans, const Pose& pose) {
  const surface::PointTree tree(scans.downsampled.target.downsampled.points);
  const auto pairs = std::make_shared<Correspondences>();
  for (const surface::OrientedPoint& point : scans.surfaces->source.sample(300)) {
    pairs->add(
        point.point,
        scans.downsampled.target.downsampled.points[tree.nearest(pose(point.point)).value_or(0)]);
  }
  return pairs;
}

[[noreturn]] void refuse_few_matches(const Proposal& proposal) {
  const DownsamplingInputs& clouds = proposal.inputs.scans->inputs;
  std::optional<std::string> hint;
  if (const auto cause = assess::degrees_cause(clouds.source->points, clouds.target->points)) {
    hint = cause->reason + " " + cause->advice;
  } else if (proposal.inputs.model.motion != Motion::similarity) {
    hint = assess::units_hint(*clouds.source, *clouds.target);
  }
  throw NoPoseError("Matching found " + counted(proposal.matches.pairs->size(), "correspondence") +
                    " at a voxel of " + rounded_text(proposal.matches.voxels.front()) +
                    ", too few for a pose. " +
                    hint.value_or("The voxel should be larger than the spacing of the points "
                                  "and much smaller than the clouds."));
}

enum class ProofWorth : std::uint8_t { nothing, little, all };

/// A pose that hardly stands out among the pairs takes the longest to prove, and matters the least.
ProofWorth worth_of_proof(const Proposal& proposal, const Settings& settings) {
  const candidates::Hypotheses& hypotheses = proposal.hypotheses;
  if (settings.time_limit || !verify::can_be_verified(hypotheses.surfaces()) ||
      !starts_from_quick_pose(settings, *proposal.inputs.scans)) {
    return ProofWorth::all;
  }
  if (hypotheses.empty()) {
    return ProofWorth::nothing;
  }
  if (hypotheses.probability() >= verify::clear_probability &&
      hypotheses.is_best(*proposal.matches.pose)) {
    return ProofWorth::all;
  }
  const Candidate own = hypotheses.verified({candidates::locally_refined(
      *proposal.matches.pose, hypotheses.surfaces(), settings.model())});
  const std::vector<Candidate> ranked = hypotheses.ranked_with(own);
  const Verdict verdict =
      verify::assessed(*std::ranges::find(ranked, own.pose, &Candidate::pose), ranked).verdict;
  if (verdict == Verdict::clear) {
    return ProofWorth::all;
  }
  const bool loses = !hypotheses.is_best(own.pose) && loses_to_best(own, hypotheses);
  if (verdict == Verdict::none || (loses && may_overrule(settings, {}))) {
    return ProofWorth::nothing;
  }
  return proposal.matches.assessment.rival_ratio < 0.6 ? ProofWorth::all : ProofWorth::little;
}

}  // namespace

bool loses_to_best(const Candidate& own, const candidates::Hypotheses& hypotheses) {
  if (hypotheses.empty()) {
    return false;
  }
  if (hypotheses.is_best(own.pose)) {
    return own.evidence.score < 0.9 * hypotheses.best().evidence.score;
  }
  const std::vector<Candidate> ranked = hypotheses.ranked_with(own);
  return std::ranges::find(ranked, own.pose, &Candidate::pose)->probability <
         0.5 * ranked.front().probability.value_or(0.0);
}

bool may_overrule(const Settings& settings, const Guidance& guidance) {
  return settings.overrule && settings.refine && settings.solver == Settings().solver &&
         !guidance.pairs && !guidance.start;
}

Report solve_clouds(const Proposal& proposal, const Guidance& guidance, const Settings& settings,
                    const Stopwatch& clock, const RunControl& control) {
  const Scans& scans = *proposal.inputs.scans;
  Report report{
      .settings = settings,
      .threshold = settings.threshold.value_or(scans.threshold()),
      .voxel = scans.downsampled.target.voxel(),
      .pairs = guidance.pairs ? guidance.pairs : proposal.matches.pairs,
      .pairs_origin = guidance.pairs ? "the given correspondences" : proposal.matches.origin(),
      .source = CloudFacts{.points = scans.inputs.source->size()},
      .target = CloudFacts{.points = scans.inputs.target->size()},
      .seconds = {.match = clock.seconds(), .first_pose = clock.seconds()}};
  const bool has_pairs = guidance.pairs || proposal.matches.pose;
  if (guidance.start || !has_pairs) {
    if (!guidance.start && (proposal.hypotheses.empty() || !may_overrule(settings, guidance))) {
      refuse_few_matches(proposal);
    }
    const Pose pose = guidance.start ? *guidance.start : proposal.hypotheses.best().pose;
    report.pose_from = guidance.start ? PoseOrigin::start : PoseOrigin::surfaces;
    if (!has_pairs) {
      report.pairs = nearest_points(scans, pose);
      report.pairs_origin = "nearest points under the pose, which prove nothing";
    }
    Solution unsolved{.pose = pose};
    if (!guidance.start) {
      unsolved.notes = {
          "Too few points matched, so the clouds alone chose this pose. No proof covers it."};
    }
    return with_solution(std::move(report), std::move(unsolved));
  }
  const ProofWorth worth = guidance.pairs ? ProofWorth::all : worth_of_proof(proposal, settings);
  Settings spent = settings;
  if (worth == ProofWorth::nothing) {
    spent.solver_parameters.texts["prove"] = "off";
  }
  const std::optional<Pose> first_pose = known_first_pose(proposal, report);
  report = solved(std::move(report), spent, first_pose, clock,
                  worth == ProofWorth::little ? control.with_effort(brief_proof_effort) : control);
  if (first_pose && starts_from_quick_pose(settings, scans)) {
    report.seconds.first_pose = std::min(report.seconds.first_pose, proposal.first_pose_seconds);
  }
  if (worth != ProofWorth::all && report.solution.status != Status::optimal) {
    report.solution.notes.emplace_back(
        "The clouds do not single out the correspondences' best pose, so no time went to proving "
        "it. Give a "
        "time limit to have it proved.");
  }
  return report;
}

}  // namespace certalign::pipeline
