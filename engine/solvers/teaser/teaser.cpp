#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/run/run_control.hpp"
#include "engine/run/solution.hpp"
#include "engine/solvers/robust/graduated.hpp"
#include "engine/solvers/robust/pruning.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"
#include "engine/solvers/teaser/cloning.hpp"
#include "engine/solvers/teaser/invariants.hpp"

namespace certalign::solvers {
namespace {

// TEASER's two rotation solvers. Each returns a solution with no translation.

std::vector<float> mean_link_weights(std::span<const float> weights,
                                     const std::vector<PairLink>& links, std::size_t pair_count) {
  std::vector<float> means(pair_count);
  std::vector<float> counts(pair_count);
  for (std::size_t link = 0; link < links.size(); ++link) {
    for (const PairIndex pair : {links[link].first, links[link].second}) {
      means[pair] += weights[link];
      ++counts[pair];
    }
  }
  for (std::size_t pair = 0; pair < pair_count; ++pair) {
    means[pair] /= std::max(counts[pair], 1.0F);
  }
  return means;
}

/// GNC-TLS. A pair's weight is the mean over its measurements. The poses that it reports on the way
/// are `complete(rotation)`.
Solution rotation_by_gnc(const RotationMeasurements& measurements, std::size_t pair_count,
                         const std::function<Pose(const Matrix3&)>& complete,
                         const RunControl& control) {
  control.begin_stage("rotation by GNC");
  const Observer in_pairs = [&](Event event) {
    if (auto* weighed = std::get_if<WeightsEvent>(&event)) {
      weighed->weights = mean_link_weights(weighed->weights, measurements.links, pair_count);
    } else if (auto* found = std::get_if<PoseEvent>(&event)) {
      found->pose = complete(found->pose.rotation);
    }
    control.report(event);
  };
  GraduatedTruncation rule;
  Solution solution = solution_from(reweight(
      measurements.vectors, closed_form_fit(measurements.vectors, {.motion = Motion::rotation}),
      rule, usual_gnc_iterations, control.observed() ? control.with_observer(in_pairs) : control));
  solution.weights = mean_link_weights(solution.weights, measurements.links, pair_count);
  return solution;
}

/// The semidefinite relaxation of the first `most` measurements, with its certificate.
Solution rotation_by_sdp(const RotationMeasurements& measurements, std::size_t most,
                         const RunControl& control) {
  control.begin_stage("rotation by SDP");
  const Correspondences vectors =
      measurements.vectors.subset(all_pairs(std::min(most, measurements.vectors.size())));
  const std::optional<CloningResult> relaxed = relax_by_cloning(vectors, control);
  if (!relaxed) {
    return {.pose = fit_pose(measurements.vectors, all_pairs(measurements.vectors.size()),
                             {.motion = Motion::rotation}),
            .status = control.should_stop() ? Status::stopped : Status::unproven,
            .notes = {"The semidefinite program did not finish, so the rotation is a plain "
                      "least-squares fit."}};
  }
  control.report(SpectrumEvent{.matrix = "relaxed solution", .eigenvalues = relaxed->spectrum});

  Solution solution{.pose = {.rotation = relaxed->rotation}};
  solution.certificate = {.claim = "The TLS cost of the rotation sub-problem alone, over " +
                                   counted(vectors.size(), "measurement") +
                                   " scaled to the threshold",
                          .value = support_for(vectors, solution.pose, 1.0).cost,
                          .bound = relaxed->bound};
  solution.figures.push_back({.name = "stable_rank",
                              .help = "The stable rank of the relaxed solution, which is near 3 "
                                      "when it holds a single rotation.",
                              .value = relaxed->stable_rank});
  if (relaxed->prefers_reflection) {
    solution.notes.emplace_back(
        "A mirror image fits these correspondences better than any rotation. Check that one of the "
        "clouds is "
        "not mirrored.");
  }
  return solution;
}

struct TeaserParameters {
  Parameter pruning = pruning_parameter(Pruning::clique);
  Parameter rotation =
      choice_parameter("rotation", "Rotation",
                       "Finds the rotation by graduated non-convexity, or by the semidefinite "
                       "relaxation, which bounds its cost.",
                       {"gnc", "sdp"});
  Parameter graph = choice_parameter(
      "graph", "Measurement graph",
      "Takes differences between every two correspondences, or along one chain of them.",
      {"complete", "chain"});
  Parameter voting = choice_parameter(
      "voting", "Voting",
      "Takes the scale and translation of least truncated cost, or those with the most inliers.",
      {"truncated", "consensus"});
  Parameter measurements{.name = "measurements",
                         .title = "Most measurements",
                         .help = "A complete graph with more differences than this is subsampled.",
                         .kind = ParameterKind::integer,
                         .default_text = "10000",
                         .minimum = 1.0,
                         .maximum = 5e5};
  Parameter sdp_measurements{.name = "sdp-measurements",
                             .title = "Most SDP measurements",
                             .help =
                                 "How many differences the semidefinite relaxation takes; above 20 "
                                 "it is slow to run and to stop.",
                             .kind = ParameterKind::integer,
                             .default_text = "20",
                             .minimum = 2.0,
                             .maximum = 30.0};
};

double decide_by_vote(const std::vector<Vote>& votes, VotesEvent event, const SolveOptions& options,
                      const RunControl& control) {
  const std::optional<double> estimate =
      options.parameters.text(TeaserParameters().voting) == "consensus"
          ? consensus_vote(votes, control)
          : adaptive_vote(votes, control);
  if (!estimate) {
    fail_as_interrupted(control);
  }
  if (control.observed()) {
    constexpr std::size_t most_shown = 5000;
    const double origin = event.is_length ? *estimate : 0.0;
    event.estimate = *estimate - origin;
    for (std::size_t vote = 0; vote < votes.size(); vote += 1 + (votes.size() - 1) / most_shown) {
      event.values.push_back(static_cast<float>(votes[vote].value - origin));
      event.radii.push_back(static_cast<float>(votes[vote].radius));
    }
    control.report(event);
  }
  return *estimate;
}

double vote_on_scale(const Correspondences& pairs, const std::vector<PairLink>& links,
                     const SolveOptions& options, const RunControl& control) {
  const double scale =
      decide_by_vote(scale_votes(pairs, links), {.quantity = "scale"}, options, control);
  if (!(scale > 1e-12)) {
    throw NoPoseError("The correspondences give no scale: too many of their points coincide.");
  }
  return options.model.scales().nearest(scale);
}

Vector3 vote_on_translation(const Correspondences& scaled, const PairList& kept,
                            const Matrix3& rotation, const SolveOptions& options,
                            const RunControl& control) {
  control.begin_stage("translation by voting");
  Vector3 translation;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<Vote> votes;
    for (const PairIndex pair : kept) {
      votes.push_back(
          {.value = scaled.target[pair][axis] - rotation.row(axis).dot(scaled.source[pair]),
           .radius = scaled.bound(pair, 1.0)});
    }
    translation[axis] = decide_by_vote(
        votes, {.quantity = std::string(1, "xyz"[axis]), .is_length = true}, options, control);
  }
  return translation;
}

std::vector<PairLink> links_to_origin(const PairList& pairs) {
  std::vector<PairLink> links(pairs.size());
  std::ranges::transform(pairs, links.begin(), [](PairIndex pair) { return PairLink{pair, pair}; });
  return links;
}

Solution solve_teaser(const Correspondences& pairs, const SolveOptions& options,
                      const RunControl& control) {
  const TeaserParameters declared;
  const ParameterValues& values = options.parameters;
  const bool translates = options.model.translates();
  const std::size_t most_links =
      values.text(declared.graph) == "chain" ? 0 : values.integer(declared.measurements);

  double scale = 1.0;
  Correspondences scaled = pairs;
  if (options.model.motion == Motion::similarity) {
    control.begin_stage("scale by voting");
    scale = vote_on_scale(pairs, link_pairs(all_pairs(pairs.size()), most_links, options.seed),
                          options, control);
    for (Vector3& point : scaled.source) {
      point *= scale;
    }
  }

  const Pruned pruned = prune_pairs(scaled, chosen<Pruning>(values, declared.pruning),
                                    {.model = options.model}, control);
  const RotationMeasurements measurements =
      rotation_measurements(scaled, translates ? link_pairs(pruned.kept, most_links, options.seed)
                                               : links_to_origin(pruned.kept));
  if (measurements.links.empty()) {
    throw NoPoseError(
        "No two correspondences keep their distance to each other. Try a larger threshold.");
  }

  const auto pose_to_show = [&](const Matrix3& rotation) {
    Pose pose{.rotation = rotation, .scale = scale};
    for (const PairIndex pair :
         translates ? std::span(pruned.kept) : std::span<const PairIndex>()) {
      pose.translation += (scaled.target[pair] - rotation * scaled.source[pair]) /
                          static_cast<double>(pruned.kept.size());
    }
    return pose;
  };
  Solution solution =
      values.text(declared.rotation) == "sdp"
          ? rotation_by_sdp(measurements, values.integer(declared.sdp_measurements), control)
          : rotation_by_gnc(measurements, pairs.size(), pose_to_show, control);
  solution.pose.scale = scale;
  if (translates) {
    solution.pose.translation =
        vote_on_translation(scaled, pruned.kept, solution.pose.rotation, options, control);
  }
  pruned.describe_in(solution);
  return solution;
}

}  // namespace

Solver teaser_solver() {
  const TeaserParameters declared;
  return {.id = "teaser",
          .title = "TEASER",
          .summary =
              "Prunes to the largest clique, then finds scale, rotation and translation in "
              "turn; proves only sub-problems.",
          .citation =
              "Yang and Carlone, A Polynomial-time Solution for Robust Registration with "
              "Extreme Outlier Rates",
          .motions = {Motion::rigid, Motion::rotation, Motion::similarity},
          .takes_noise_bounds = true,
          .parameters = {declared.pruning, declared.rotation, declared.graph, declared.voting,
                         declared.measurements, declared.sdp_measurements},
          .solve = solve_teaser};
}

}  // namespace certalign::solvers
