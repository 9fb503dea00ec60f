#include "engine/assess/rival.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/certified_search.hpp"
#include "engine/search/first_pose.hpp"

namespace certalign::assess {
namespace {

/// The sources carry the winner's scale, so that the rest of a similarity is rigid.
Correspondences pairs_left_apart(const Correspondences& pairs, const Pose& winner,
                                 double threshold) {
  PairList far = all_pairs(pairs.size());
  std::erase_if(far, [&](PairIndex pair) {
    return pairs.primitive(pair) != Primitive::point ||
           rescaled_squared_residual(pairs, pair, winner, threshold) <=
               std::pow(rival_distance * threshold, 2);
  });
  Correspondences apart = pairs.subset(far);
  for (Vector3& point : apart.source) {
    point *= winner.scale;
  }
  return apart;
}

std::string statement_of(const ClearProof& proof, double winner_score, double fraction) {
  const std::string which =
      " of this pose's score, on the correspondences that it leaves more than " +
      rounded_text(rival_distance) + " thresholds apart.";
  if (proof.proved) {
    return "Proved: no other pose scores more than " + percent_text(fraction) + which;
  }
  if (proof.rival) {
    return "Not clear: another pose scores " + percent_text(proof.rival->score / winner_score) +
           which;
  }
  return "Stopped early. So far it is proved that no other pose scores more than " +
         percent_text(std::ceil(100.0 * proof.bound_ratio) / 100.0) + which;
}

}  // namespace

std::optional<Rival> find_rival(const Correspondences& pairs, const Pose& winner, double threshold,
                                const Settings& settings, const RunControl& control) {
  MotionModel model = settings.model();
  if (model.motion == Motion::similarity) {
    model.motion = Motion::rigid;
  }
  const Correspondences apart = pairs_left_apart(pairs, winner, threshold);
  if (apart.size() < minimum_pairs(model.motion)) {
    return std::nullopt;
  }
  const LocalFrame frame(apart, threshold, model);
  ScoredPose found;
  with_threads(settings.threads, [&] {
    found = search::find_first_pose(frame.to_local(apart), model, control.silent());
  });
  Rival rival{.pose = frame.to_file(found.pose), .score = found.score};
  rival.pose.scale = winner.scale;
  return rival;
}

ClearProof prove_clear(const Correspondences& pairs, const Pose& winner, double threshold,
                       const Settings& settings, const RunControl& control, double fraction) {
  if (settings.motion == Motion::similarity || pairs.has_lines_or_planes()) {
    throw UsageError("Rivals can be ruled out only for point correspondences at a known scale.");
  }
  const double winner_score = support_for(pairs, winner, threshold).score;
  if (!(winner_score * fraction > 0.0)) {
    throw UsageError("Ruling out rivals needs a pose with inliers, and a positive fraction.");
  }
  const Correspondences apart = pairs_left_apart(pairs, winner, threshold);
  const LocalFrame frame(apart, threshold, settings.model());
  const Correspondences local = frame.to_local(apart);
  const double floor =
      std::max(fraction * winner_score - frame.rounding(), std::numeric_limits<double>::min());
  search::ProofState search(
      local, {.model = settings.model(), .tolerance = settings.tolerance, .floor = floor},
      control.silent().with_budget(settings.time_limit));
  if (!search.should_end()) {
    with_threads(settings.threads, [&] { search::certified_search(search); });
  }

  const ScoredPose& best = search.incumbent().best();
  ClearProof proof{.proved = search.score_bound() <= floor,
                   .bound_ratio = (search.score_bound() + frame.rounding()) / winner_score};
  if (best.score > fraction * winner_score) {
    proof.rival = {.pose = frame.to_file(best.pose), .score = best.score};
  }
  proof.statement = statement_of(proof, winner_score, fraction);
  return proof;
}

}  // namespace certalign::assess
