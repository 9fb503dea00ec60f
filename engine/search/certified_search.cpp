#include "engine/search/certified_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/geometry/correspondences.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/geometry/random.hpp"
#include "engine/geometry/statistics.hpp"
#include "engine/run/run_control.hpp"
#include "engine/search/driver/box_brancher.hpp"
#include "engine/search/driver/branch_and_bound.hpp"
#include "engine/search/elimination/elimination.hpp"
#include "engine/search/first_pose.hpp"
#include "engine/search/quick_pose.hpp"
#include "engine/search/search_coordinates.hpp"
#include "engine/search/translation_reach.hpp"

namespace certalign::search {
namespace {

/// With one constraint more than the motion needs, if there are enough.
PairList draw_minimal_sample(const Correspondences& pairs, int constraints, Random& random) {
  PairList sample;
  while (sample.size() < pairs.size() && constraint_count(pairs, sample) <= constraints) {
    const auto pair = static_cast<PairIndex>(random.index(pairs.size()));
    if (std::ranges::find(sample, pair) == sample.end()) {
      sample.push_back(pair);
    }
  }
  return sample;
}

/// Gauss-Newton from a random rotation. The translation is linear, so it needs no guess.
Pose fit_minimal_sample(const Correspondences& pairs, const PairList& sample,
                        const MotionModel& model, double scale, Random& random) {
  Pose pose{.scale = scale};
  if (model.motion == Motion::axis) {
    pose.rotation = rotation_from_vector(random.uniform(0.0, 2.0 * std::numbers::pi) * model.axis);
  } else if (model.rotates()) {
    pose.rotation = random.rotation();
  }
  for (int round = 0; round < (model.rotates() ? 8 : 1); ++round) {
    pose = MotionEquations(constraints_of(pairs, sample, pose), model).step() * pose;
    pose = within_scales(pose, pairs.source[sample.front()], model);
  }
  return pose;
}

/// RANSAC for lines and planes: returns `best`, or a better pose fitted to a minimal sample. Unlike
/// a descent on all the correspondences, it finds a pose far along the lines. The threshold is 1.
ScoredPose sampled_pose(const Correspondences& pairs, const MotionModel& model, ScoredPose best,
                        const RunControl& control) {
  constexpr int most_draws = 2000;
  // A sample of inliers alone can still start in the wrong basin, so several must come up.
  constexpr double enough_clean_samples = 16.0;
  const Correspondences scored = pairs.subset(sample_indices(pairs.size(), 2000));
  const int freedom = degrees_of_freedom(model.motion);
  Random random(1);
  double best_sampled = 0.0;
  double clean_samples = 0.0;
  for (int draw = 0;
       draw < most_draws && clean_samples < enough_clean_samples && !control.should_stop();
       ++draw) {
    const PairList sample = draw_minimal_sample(pairs, freedom, random);
    clean_samples += std::pow(best.score / static_cast<double>(pairs.size()), sample.size());
    const Pose pose = fit_minimal_sample(pairs, sample, model, best.pose.scale, random);
    const double score = pose.is_finite() ? support_for(scored, pose, 1.0).score : 0.0;
    if (score > best_sampled) {
      best_sampled = score;
      const ScoredPose fitted = refit(pairs, pose, 1.0, model);
      best = fitted.score > best.score ? fitted : best;
    }
  }
  return best;
}

/// Fitting its inliers again restores the digits that it lost in file coordinates, so that the
/// search goes as if it had found the pose itself.
ScoredPose resumed(const ProofState& proof, const Pose& known) {
  const PairList inliers = support_for(proof.pairs(), known, 1.0).inliers;
  proof.control().report(CliqueEvent{.pairs = inliers});
  const MotionModel& model = proof.goal().model;
  return refit(proof.pairs(),
               proof.pairs().has_lines_or_planes() ? within_scales(known, Vector3::Zero(), model)
                                                   : fit_pose(proof.pairs(), inliers, model),
               1.0, model);
}

/// The graphs live only in here, so their memory is free before the cells need theirs.
PairList pairs_worth_searching(ProofState& proof, const SearchStages& stages,
                               const std::optional<Pose>& known_first_pose) {
  const Correspondences& pairs = proof.pairs();
  const MotionModel& model = proof.goal().model;
  // Lines, planes and an unknown scale let any two pairs be inliers together.
  const bool has_graphs = model.motion != Motion::similarity && !pairs.has_lines_or_planes();
  std::optional<graph::Compatibility> graphs;
  if (has_graphs && ((stages.first_pose && !known_first_pose) || stages.elimination)) {
    proof.control().begin_stage("compatibility");
    graphs = search_graphs(pairs, model, proof.control());
  }
  if (stages.first_pose) {
    proof.control().begin_stage("first pose");
    const std::optional<Pose> known = known_first_pose || has_graphs
                                          ? known_first_pose
                                          : quick_pose(pairs, 1.0, model, proof.control());
    proof.adopt(known ? resumed(proof, *known)
                      : find_first_pose(pairs, model, graphs, proof.control()));
    if (pairs.has_lines_or_planes()) {
      proof.adopt(sampled_pose(pairs, model, proof.incumbent().best(), proof.control()));
    }
    proof.mark_first_pose();
    proof.report_bound();
  }
  if (!stages.elimination || pairs.has_lines_or_planes() ||
      pairs.size() > graph::most_pairs_in_graph || proof.should_end()) {
    return all_pairs(pairs.size());
  }
  if (graphs) {
    graphs->tight = graph::BitGraph();
  }
  return eliminate_pairs(graphs ? &*graphs : nullptr, proof);
}

/// With no `longest_translation`, the root holds every pose that has a point as an inlier.
void search_cells(ProofState& proof, const PairList& candidates,
                  std::optional<double> longest_translation = std::nullopt) {
  SearchSpace space =
      space_about(proof.pairs(), candidates, proof.goal().model, proof.incumbent().best().pose);
  if (longest_translation) {
    fit_root_to_translations(*longest_translation, space);
  }
  branch_and_bound(BoxBrancher(proof.pairs(), candidates, space, proof.goal().tolerance), proof);
}

/// Searches the translations up to `length`, and returns the score that none of them exceeds. That
/// bound is not about every pose, so `proof` and its observer get only the poses.
double search_near(ProofState& proof, const PairList& candidates, double length) {
  const Observer poses_only = [&proof](const Event& event) {
    if (std::holds_alternative<PoseEvent>(event) || std::holds_alternative<StageEvent>(event)) {
      proof.control().report(event);
    }
  };
  ProofState near(
      proof.pairs(), proof.goal(),
      proof.control().with_observer(proof.control().observed() ? poses_only : Observer()));
  near.adopt(proof.incumbent().best());
  search_cells(near, candidates, length);
  proof.adopt(near.incumbent().best());
  proof.progress().cells_visited += near.progress().cells_visited;
  return near.score_bound();
}

/// The higher the cutoff, the easier it is to exclude far translations. So if that fails, it is
/// tried again with the best of the near poses.
void search_lines_and_planes(ProofState& proof, const PairList& candidates) {
  const auto reach_now = [&proof] {
    return translation_reach(proof.pairs(), proof.goal().model, proof.incumbent().cutoff(),
                             proof.control());
  };
  TranslationReach reach = reach_now();
  if (!reach.is_proved && !proof.should_end()) {
    const double length = reach.length;
    const double bound = search_near(proof, candidates, length);
    reach = reach_now();
    if (!reach.is_proved && !proof.should_end()) {
      proof.note_partial_proof(length, bound);
    }
  }
  if (reach.is_proved && !proof.should_end()) {
    search_cells(proof, candidates, reach.length);
  }
}

}  // namespace

void certified_search(ProofState& proof, const SearchStages& stages,
                      const std::optional<Pose>& known_first_pose) {
  const PairList candidates = pairs_worth_searching(proof, stages, known_first_pose);
  if (stages.branch_and_bound && !proof.should_end()) {
    if (proof.pairs().has_lines_or_planes() && proof.goal().model.translates()) {
      search_lines_and_planes(proof, candidates);
    } else {
      search_cells(proof, candidates);
    }
  }
  proof.report_bound();
}

}  // namespace certalign::search
