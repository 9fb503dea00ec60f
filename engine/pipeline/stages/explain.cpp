#include "engine/pipeline/stages/explain.hpp"

#include <algorithm>
#include <cmath>

#include "engine/pipeline/stages/scale.hpp"
#include "engine/verify/model.hpp"

namespace certalign::pipeline {
namespace {

const MotionModel with_scale{.motion = Motion::similarity};

/// Above `clear`, because faulty input is rare and several corrections are tried.
constexpr double diagnosis_probability = 0.995;

/// Whether the corrected scans have a clear pose that is far more probable than any of their own.
bool is_clear_once_corrected(const DownsamplingInputs& corrected, const Proposal& own,
                             const RunControl& control) {
  const auto scans = downsample_scans(corrected, control);
  if (!verify::can_be_verified(*scans->surfaces)) {
    return false;
  }
  const double bar =
      own.hypotheses.empty() ? 0.0 : verify::log_odds_of(own.hypotheses.best().evidence);
  const auto wins = [bar](const candidates::Hypotheses& hypotheses, double probability) {
    return hypotheses.probability() > probability &&
           verify::log_odds_of(hypotheses.best().evidence) > bar + std::log(50.0);
  };
  candidates::Hypotheses first_look(scans->surfaces, {});
  first_look.add_votes(candidates::Effort::quick, control);
  if (!wins(first_look, verify::doubtful_probability)) {
    return false;
  }
  const auto whole = propose({scans, {}, own.inputs.description}, {}, control);
  return whole->rivals_sought && wins(whole->hypotheses, diagnosis_probability);
}

std::shared_ptr<const Cloud> mirror_image(const Cloud& cloud) {
  const auto mirrored =
      std::make_shared<Cloud>(Cloud{.points = cloud.points, .viewpoint = cloud.viewpoint});
  for (Vector3& point : mirrored->points) {
    point.x() = -point.x();
  }
  if (mirrored->viewpoint) {
    mirrored->viewpoint->x() *= -1.0;
  }
  return mirrored;
}

}  // namespace

std::optional<assess::Cause> slight_scale(const Proposal& proposal) {
  const candidates::Hypotheses& rigid = proposal.hypotheses;
  const surface::SurfacePair& surfaces = rigid.surfaces();
  // Under a wrong scale every pose is improbable, and the score is the better guide.
  const Pose start = std::ranges::max(rigid.ranked(), {}, [](const Candidate& one) {
                       return one.evidence.score;
                     }).pose;
  Pose scaled = candidates::locally_refined(start, surfaces, with_scale);
  if (std::abs(scaled.scale - 1.0) > 0.003) {
    scaled = candidates::locally_refined(scaled, surfaces, with_scale);
  }
  if (std::abs(scaled.scale - 1.0) < 0.005 || std::abs(scaled.scale - 1.0) > 0.2) {
    return std::nullopt;
  }
  const verify::EvidenceOptions options{with_scale, verify::tolerance_under(surfaces, scaled)};
  const Candidate with{.pose = scaled,
                       .evidence = verify::verified(surfaces, scaled, options).evidence};
  const Evidence without = verify::verified(surfaces, start, options).evidence;
  // A free scale always fits a little better, and on a small overlap it fits the sensor's errors.
  if (with.evidence.score < 1.5 * without.score || with.evidence.coinciding < 0.3) {
    return std::nullopt;
  }
  const std::vector<Candidate> ranked = rigid.ranked_with(with);
  const bool is_clear =
      verify::assessed(*std::ranges::find(ranked, scaled, &Candidate::pose), ranked).probability >
      diagnosis_probability;
  return is_clear ? std::optional(assess::scale_cause(scaled.scale)) : std::nullopt;
}

std::optional<assess::Cause> explain(const Proposal& proposal, const RunControl& control) {
  const Scans& scans = *proposal.inputs.scans;
  const DownsamplingInputs& clouds = scans.inputs;
  const double probability = proposal.hypotheses.probability();
  const bool scale_is_fixed = proposal.inputs.model.motion != Motion::similarity;
  const RunControl quiet = control.silent();
  std::optional<assess::Cause> cause = assess::degrees_cause(
      scans.downsampled.source.sorted->points, scans.downsampled.target.sorted->points);
  if (!cause && scale_is_fixed && !proposal.hypotheses.empty()) {
    cause = slight_scale(proposal);
  }
  if (cause || probability > diagnosis_probability || control.should_stop()) {
    return cause;
  }
  control.begin_stage("looking for a cause");
  if (is_clear_once_corrected(
          {mirror_image(*scans.downsampled.source.sorted), scans.downsampled.target.sorted,
           scans.downsampled.target.voxel(), clouds.scale},
          proposal, quiet)) {
    return assess::mirror_cause();
  }
  if (scale_is_fixed && probability < verify::clear_probability) {
    for (const double factor : plausible_unit_factors(*scans.downsampled.source.sorted,
                                                      *scans.downsampled.target.sorted, 2.5)) {
      if (factor != 1.0 &&
          is_clear_once_corrected({clouds.source, clouds.target, std::nullopt, factor}, proposal,
                                  quiet)) {
        return assess::scale_cause(factor);
      }
    }
  }
  return std::nullopt;
}

}  // namespace certalign::pipeline
