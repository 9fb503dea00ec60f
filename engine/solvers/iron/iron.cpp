#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/geometry/motion.hpp"
#include "engine/solvers/iron/leclerc.hpp"
#include "engine/solvers/iron/sos_fit.hpp"
#include "engine/solvers/iron/triads.hpp"
#include "engine/solvers/robust/sampling.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"

namespace certalign::solvers {
namespace {

struct RansicOptions {
  MotionModel model;
  TriadLimits limits;
  std::size_t agreeing = 2;  ///< How many earlier triads must agree with a new one: the paper's X.
  /// If not, the first agreement ends the search, as in the paper, though it may be chance.
  bool checks_support = true;
};

struct RansicSeed {
  PairList pairs;  ///< Those of the triads that agreed.
  SupportedPose found;
};

RansicSeed seed_from(const Correspondences& pairs, const std::vector<Triad>& triads,
                     const RansicOptions& options) {
  PairList members;
  for (const Triad& triad : triads) {
    members.insert(members.end(), triad.begin(), triad.end());
  }
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  const Pose pose = fit_pose(pairs, members, options.model);
  if (!options.checks_support) {
    return {.pairs = members, .found = {.pose = pose}};
  }
  RansicSeed seed{.found = refit_with_support(pairs, pose, 1.0, options.model)};
  std::ranges::set_intersection(members, seed.found.support.inliers,
                                std::back_inserter(seed.pairs));
  return seed;
}

/// Samples triads until some agree with each other. Throws NoPoseError if none do.
RansicSeed find_seed(const Correspondences& pairs, const RansicOptions& options, Sampler& sampler,
                     const RunControl& control) {
  // Three pairs that passed the first test support their own pose, so it takes a fourth.
  const std::size_t least_support = std::min<std::size_t>(4, pairs.size());
  TriadStore store(pairs, options.limits);
  RansicSeed best;
  while (sampler.draw()) {
    const Triad triad{sampler.sample()[0], sampler.sample()[1], sampler.sample()[2]};
    const std::optional<Pose> pose = triad_pose(pairs, triad, options.limits);
    sampler.report_sample(pose.has_value());
    if (!pose) {
      continue;
    }
    std::vector<Triad> agreeing = store.agreeing_with(triad, *pose, options.agreeing);
    if (agreeing.size() < options.agreeing) {
      store.add(triad, *pose);
      continue;
    }
    agreeing.push_back(triad);
    RansicSeed seed = seed_from(pairs, agreeing, options);
    if (!options.checks_support) {
      return seed;
    }
    const Support& support = seed.found.support;
    if (support.inliers.size() >= least_support && support.score > best.found.support.score) {
      sampler.set_best_inliers(support.inliers.size());
      control.report(PoseEvent{.pose = seed.found.pose});
      best = std::move(seed);
    }
  }
  if (best.found.support.inliers.empty()) {
    sampler.fail_without_pose();
  }
  return best;
}

Parameter number_parameter(const char* name, const char* title, const char* help, double by_default,
                           std::pair<double, double> range, const char* unit = "") {
  return {.name = name,
          .title = title,
          .help = help,
          .default_text = exact_text(by_default),
          .unit = unit,
          .minimum = range.first,
          .maximum = range.second};
}

struct IronParameters {
  Parameter heuristic = choice_parameter(
      "heuristic", "Heuristic",
      "Grows the seed by trimmed GNC, or starts from all correspondences: plain GNC on the "
      "Leclerc loss, or trimmed GNC with no seed.",
      {"rt-gnc", "gnc-lc", "rt-gnc-star"});
  Parameter check_support =
      flag_parameter("check-support", "Check support",
                     "Samples on until the seed's pose has enough inliers; off takes "
                     "the first agreement, as the paper does.");
  Parameter agreeing{.name = "agreeing",
                     .title = "Agreeing triads",
                     .help = "How many earlier triads must agree with a new one to form a seed.",
                     .kind = ParameterKind::integer,
                     .default_text = "2",
                     .minimum = 1.0,
                     .maximum = 10.0};
  Parameter scale_noise = number_parameter(
      "scale-noise", "Scale noise", "The noise that the scale test allows each correspondence.",
      TriadLimits().scale_noise, {0.01, 100.0}, "thresholds");
  Parameter translation_noise =
      number_parameter("translation-noise", "Translation noise",
                       "The noise that the translation test allows each correspondence.",
                       TriadLimits().translation_noise, {0.01, 100.0}, "thresholds");
  Parameter angle =
      number_parameter("angle", "Angle", "How far two agreeing triads' rotations may differ.", 10.0,
                       {0.5, 90.0}, "degrees");
  Parameter confidence = confidence_parameter(0.99);
  Parameter samples = samples_parameter(40'000'000);
  Parameter trimming = number_parameter("trimming", "Trimming",
                                        "What each iteration multiplies the trimming bound by.",
                                        TrimmingOptions().trimming, {0.05, 0.95});
  Parameter seed_weight =
      number_parameter("seed-weight", "Seed weight",
                       "The weight of the seed's correspondences in the first three fits.",
                       TrimmingOptions().seed_weight, {1.0, 1e6});
};

constexpr int trimmed_iterations = 15;
constexpr int untrimmed_iterations = 1000;

RansicOptions ransic_options(const SolveOptions& options, const IronParameters& declared) {
  const ParameterValues& values = options.parameters;
  return {.model = options.model,
          .limits = {.scale_noise = values.real(declared.scale_noise),
                     .translation_noise = values.real(declared.translation_noise),
                     .angle = to_radians(values.real(declared.angle)),
                     .scale_is_known = options.model.motion != Motion::similarity},
          .agreeing = static_cast<std::size_t>(values.integer(declared.agreeing)),
          .checks_support = values.flag(declared.check_support)};
}

WeightedFit fit_at_scale(const Correspondences& pairs, double scale) {
  return [&pairs, scale](std::span<const double> weights) {
    return sos_fit(pairs, weights, scale).pose;
  };
}

Reweighted grow_seed(const Correspondences& pairs, const RansicSeed& seed,
                     const TrimmingOptions& options, const RunControl& control) {
  control.begin_stage("trimmed GNC");
  TrimmedLeclerc rule(options, seed.pairs);
  std::vector<double> squared = residuals(pairs, seed.found.pose);
  std::ranges::transform(squared, squared.begin(), [](double length) { return length * length; });
  std::vector<double> weights(pairs.size(), 1.0);
  rule.advance(squared, weights);
  const WeightedFit fit = fit_at_scale(pairs, seed.found.pose.scale);
  Reweighted grown = reweight(pairs, fit, rule, trimmed_iterations, control, std::move(weights));

  // Among very few inliers the weights can drift off the seed, which is then the better answer.
  if (support_for(pairs, grown.pose, 1.0).score < 0.99 * seed.found.support.score) {
    std::ranges::fill(grown.weights, 0.0);
    for (const PairIndex pair : seed.found.support.inliers) {
      grown.weights[pair] = 1.0;
    }
    grown.pose = fit(grown.weights);
  }
  return grown;
}

Solution with_sos_certificate(const Correspondences& pairs, const Reweighted& last,
                              const RunControl& control) {
  const SosFit fit = sos_fit(pairs, last.weights, last.pose.scale);
  double value = 0.0;
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    value += last.weights[pair] * squared_residual(pairs, pair, last.pose);
  }
  control.report(SpectrumEvent{.matrix = "sum-of-squares matrix", .eigenvalues = fit.spectrum});
  Solution solution = solution_from(last);
  solution.certificate = {
      .claim = "The least-squares cost under the last weights and scale, not the choice of them",
      .value = value,
      .bound = fit.bound};
  solution.figures.push_back(
      {.name = "duality_gap",
       .help =
           "The last weighted fit's cost less its bound, over that cost or one squared threshold.",
       .value = (value - fit.bound) / std::max(value, 1.0)});
  return solution;
}

Solution solve_iron(const Correspondences& pairs, const SolveOptions& options,
                    const RunControl& control) {
  const IronParameters declared;
  const ParameterValues& values = options.parameters;
  const RansicOptions ransic = ransic_options(options, declared);
  const TrimmingOptions trimming{.trimming = values.real(declared.trimming),
                                 .seed_weight = values.real(declared.seed_weight)};
  const bool trims = values.text(declared.heuristic) == "rt-gnc";
  const bool needs_seed = trims || !ransic.limits.scale_is_known;

  Sampler sampler(pairs.size(),
                  {.clean_samples = static_cast<int>(ransic.agreeing) + 1,
                   .confidence = values.real(declared.confidence),
                   .most_samples = values.real(declared.samples),
                   .seed = options.seed},
                  control);
  RansicSeed seed;
  if (needs_seed) {
    control.begin_stage("sampling triads");
    seed = find_seed(pairs, ransic, sampler, control);
  }

  Reweighted last;
  if (trims) {
    last = grow_seed(pairs, seed, trimming, control);
  } else {
    control.begin_stage("graduated non-convexity");
    GraduatedLeclerc plain(trimming.factor);
    TrimmedLeclerc trimmed(trimming, {});
    WeightRule& rule =
        values.text(declared.heuristic) == "gnc-lc" ? static_cast<WeightRule&>(plain) : trimmed;
    last = reweight(pairs, fit_at_scale(pairs, seed.found.pose.scale), rule, untrimmed_iterations,
                    control);
  }
  Solution solution = with_sos_certificate(pairs, last, control);
  if (needs_seed) {
    sampler.describe_in(solution);
  }
  return solution;
}

}  // namespace

Solver iron_solver() {
  const IronParameters declared;
  return {.id = "iron",
          .title = "IRON",
          .summary =
              "Samples triads until several agree, then grows that seed; finds the scale at "
              "99% outliers, with no proof.",
          .citation = "Sun, IRON: Invariant-based Highly Robust Point Cloud Registration",
          .motions = {Motion::rigid, Motion::similarity},
          .parameters = {declared.heuristic, declared.check_support, declared.agreeing,
                         declared.scale_noise, declared.translation_noise, declared.angle,
                         declared.confidence, declared.samples, declared.trimming,
                         declared.seed_weight},
          .solve = solve_iron};
}

}  // namespace certalign::solvers
