#include "engine/assess/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/assess/chance.hpp"
#include "engine/assess/rival.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/search/quick_pose.hpp"

namespace certalign::assess {
namespace {

/// Support counts if random pairings would give it less than once in a hundred tries.
constexpr double most_chance_poses = 0.01;
/// Many outliers always hold a rival with a few inliers. One that chance explains is ignored, up to
/// this share of the score, if the winner is this far beyond chance.
constexpr double most_chance_rival_ratio = 0.75;
constexpr double decisive_chance_poses = 1e-3;

/// The pose under judgement.
struct Winner {
  const Correspondences& pairs;
  const Pose& pose;
  double threshold;
  MotionModel model;
  Support support = support_for(pairs, pose, threshold);

  bool has_spare_constraints(const Correspondences& among, const PairList& inliers) const {
    return constraint_count(among, inliers) > degrees_of_freedom(model.motion);
  }
  double log_chance_of(const Pose& other) const {
    return log_chance_poses(pairs, other, support_for(pairs, other, threshold).inliers, threshold,
                            model.motion);
  }
  double distance_to(const Pose& other) const {
    return distance_between(pose, other, pairs, support.inliers) / threshold;
  }
  std::string inlier_text() const {
    return count_text(support.inliers.size()) + " of " + counted(pairs.size(), "correspondence");
  }
};

/// The best pose over the pairs that the winner leaves far from aligned. Any few pairs fit some
/// pose, so one that only uses up its own freedom is no rival.
std::optional<Rival> rival_among_outliers(const Winner& winner, const Settings& settings,
                                          const RunControl& control) {
  PairList far;
  const std::vector<double> all = residuals(winner.pairs, winner.pose);
  for (PairIndex pair = 0; pair < all.size(); ++pair) {
    if (all[pair] > rival_distance * winner.pairs.bound(pair, winner.threshold)) {
      far.push_back(pair);
    }
  }
  const Correspondences others = winner.pairs.subset(far);
  std::optional<Rival> rival =
      find_rival(winner.pairs, winner.pose, winner.threshold, settings, control);
  // That search knows neither lines and planes nor other scales.
  if (others.has_lines_or_planes() || winner.model.motion == Motion::similarity) {
    if (const std::optional<Pose> pose =
            search::quick_pose(others, winner.threshold, winner.model, control)) {
      const double score = support_for(others, *pose, winner.threshold).score;
      if (!rival || score > rival->score) {
        rival = {.pose = *pose, .score = score};
      }
    }
  }
  if (rival && !winner.has_spare_constraints(
                   others, support_for(others, rival->pose, winner.threshold).inliers)) {
    return std::nullopt;
  }
  return rival;
}

/// A distant pose that fits the winner's own lines and planes about as well, as a box's flips do.
std::optional<Rival> rival_on_same_pairs(const Winner& winner, const RunControl& control) {
  if (!winner.pairs.has_lines_or_planes()) {
    return std::nullopt;
  }
  const Correspondences inliers = winner.pairs.subset(winner.support.inliers);
  for (const Pose& pose : search::local_optima(inliers, winner.threshold, winner.model, control)) {
    const double score = support_for(inliers, pose, winner.threshold).score;
    if (score > 0.9 * winner.support.score && winner.distance_to(pose) > rival_distance) {
      return Rival{.pose = pose, .score = score};
    }
  }
  return std::nullopt;
}

/// Whether a turn of a radian, or a shift by the inliers' own size, would hardly disturb them.
bool leaves_motion_free(const Winner& winner) {
  const PairList& inliers = winner.support.inliers;
  const MotionEquations equations(constraints_of(winner.pairs, inliers, winner.pose), winner.model);
  const double length =
      winner.model.rotates() ? equations.radius() : std::max(equations.radius(), winner.threshold);
  const double hold = equations.weakest_hold() / static_cast<double>(inliers.size());
  // The second test holds however small the threshold is.
  return length * std::sqrt(hold) < 0.7 * winner.threshold || hold < 1e-10;
}

bool has_better_neighbour(const Winner& winner) {
  // The wider refit reaches an optimum whose inliers lie just beyond this pose's threshold.
  Correspondences widened = winner.pairs;
  for (double& bound : widened.noise_bounds) {
    bound *= rival_distance;
  }
  const Pose drawn =
      refit(widened, winner.pose, rival_distance * winner.threshold, winner.model).pose;
  return std::ranges::any_of(std::array{winner.pose, drawn}, [&](const Pose& start) {
    const Pose better = refit(winner.pairs, start, winner.threshold, winner.model).pose;
    return support_for(winner.pairs, better, winner.threshold).score > 1.2 * winner.support.score;
  });
}

bool is_chance_rival(const Winner& winner, double log_chance, const Assessment& rivalry) {
  return rivalry.rival && rivalry.rival_ratio <= most_chance_rival_ratio &&
         log_chance < std::log(decisive_chance_poses) &&
         winner.log_chance_of(rivalry.rival->pose) > std::log(most_chance_poses);
}

std::pair<Verdict, std::string> verdict_on(const Winner& winner, const Assessment& rivalry,
                                           bool searched) {
  const PairList& inliers = winner.support.inliers;
  if (inliers.empty()) {
    return {Verdict::none, "No correspondence lies within the threshold under this pose."};
  }
  if (!winner.has_spare_constraints(winner.pairs, inliers)) {
    return {Verdict::none,
            "The pose fits " + winner.inlier_text() +
                ". That is too few to confirm a pose, since some pose always fits that many."};
  }
  const double log_chance = winner.log_chance_of(winner.pose);
  const bool is_free = leaves_motion_free(winner);
  // Any pairing of points with one plane fits it, but then the free motion is the better reason.
  const bool is_only_free =
      is_free && winner.pairs.has_lines_or_planes() && inliers.size() == winner.pairs.size();
  if (log_chance > std::log(most_chance_poses) && !is_only_free) {
    return {Verdict::none, "The pose fits " + winner.inlier_text() +
                               ", which chance alone would explain at this threshold."};
  }
  if (is_free) {
    return {Verdict::ambiguous,
            "The inliers leave part of the motion free, as points along one line do."};
  }
  if (has_better_neighbour(winner)) {
    return {Verdict::ambiguous, "A pose close to this one fits the correspondences much better."};
  }
  const std::string share = percent_text(rivalry.rival_ratio);
  const bool is_close = rivalry.rival_ratio > clear_rival_ratio;
  if (is_close && !is_chance_rival(winner, log_chance, rivalry)) {
    return {Verdict::ambiguous, "A different pose reaches " + share + " of this one's score."};
  }
  if (!searched) {
    return {Verdict::ambiguous, "The run was stopped before a rival pose could be ruled out."};
  }
  if (is_close) {
    return {Verdict::clear, "The pose fits " + winner.inlier_text() + ". The best rival reaches " +
                                share + " of its score, which chance alone would explain."};
  }
  return {Verdict::clear, "The pose fits " + winner.inlier_text() + ", and " +
                              (rivalry.rival ? "the best rival reaches " + share + " of its score."
                                             : "the others support no rival.")};
}

}  // namespace

Assessment assess_pairs(const Correspondences& pairs, const Pose& pose, double threshold,
                        const Settings& settings, const RunControl& control) {
  const Winner winner{pairs, pose, pairs.typical_bound(threshold), settings.model()};
  Assessment assessment;
  if (!control.cancelled() && !winner.support.inliers.empty()) {
    assessment.rival = rival_on_same_pairs(winner, control.silent());
  }
  if (!control.cancelled() && !assessment.rival) {
    assessment.rival = rival_among_outliers(winner, settings, control.silent());
  }
  if (assessment.rival) {
    // A pose with no support has no score to divide by, and JSON has no infinity.
    assessment.rival_ratio = assessment.rival->score / std::max(winner.support.score, 0.5);
  }
  std::tie(assessment.verdict, assessment.reason) =
      verdict_on(winner, assessment, !control.should_stop());
  constexpr std::array advice{"Use this pose.",
                              "Look at the rival, or add correspondences that lie well apart.",
                              "Check the correspondences and the threshold."};
  assessment.advice = advice[static_cast<std::size_t>(assessment.verdict)];
  return assessment;
}

}  // namespace certalign::assess
