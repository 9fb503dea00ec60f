#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/base/errors.hpp"
#include "engine/geometry/fitting/fit.hpp"
#include "engine/solvers/robust/pair_sums.hpp"
#include "engine/solvers/robust/pruning.hpp"
#include "engine/solvers/robust/reweighting.hpp"
#include "engine/solvers/solver.hpp"
#include "engine/solvers/solvers.hpp"
#include "engine/solvers/teaser/invariants.hpp"

namespace certalign::solvers {
namespace {

struct FracGmParameters {
  Parameter pruning = pruning_parameter(Pruning::none);
  Parameter iterations = iterations_parameter(200);
  Parameter convergence{.name = "convergence",
                        .title = "Convergence",
                        .help = "The largest entry of the paper's residual psi at which to end.",
                        .default_text = "1e-06",
                        .minimum = 1e-14,
                        .maximum = 1.0};
  Parameter projection =
      choice_parameter("projection", "Projection",
                       "Takes the rotation nearest to the relaxed matrix as the weighted "
                       "points measure it, or entry by entry as the paper does.",
                       {"weighted", "plain"});
  Parameter structure = choice_parameter("structure", "Structure",
                                         "Finds the whole pose at once, or the rotation from "
                                         "differences of correspondences and then the translation.",
                                         {"joint", "decoupled"});
  Parameter start{.name = "start",
                  .title = "Start",
                  .help = "The pose to start from; auto is the least-squares pose.",
                  .kind = ParameterKind::matrix,
                  .default_text = std::string(automatic_text)};
};

/// The paper's auxiliary variables for the ratios f / h, where f = r^2 and h = r^2 + 1.
class FractionalRule : public WeightRule {
 public:
  FractionalRule(std::size_t pair_count, double convergence)
      : beta_(pair_count), mu_(pair_count), convergence_(convergence) {}

  bool advance(std::span<const double> squared_residuals, std::span<double> weights) override {
    double psi = 0.0;
    for (std::size_t pair = 0; pair < weights.size(); ++pair) {
      const double f = squared_residuals[pair];
      const double h = f + 1.0;
      // The first entry subtracts two numbers of h's size, so it is judged on that scale.
      const double mu = 1.0 / h;
      psi = std::max(psi,
                     std::max(std::abs(beta_[pair] * h - f) * mu, std::abs(mu_[pair] * h - 1.0)));
      beta_[pair] = f * mu;
      mu_[pair] = mu;
      weights[pair] = mu * mu;  // mu (1 - beta), without its cancellation.
    }
    return psi > convergence_;
  }

  Loss loss() const override { return Loss::geman_mcclure; }
  double loss_at(double squared_residual) const override {
    return squared_residual / (squared_residual + 1.0);
  }

 private:
  std::vector<double> beta_;
  std::vector<double> mu_;
  double convergence_;
};

/// The paper's 13x13 system is one 4x4 system for each row of the matrix, and centring removes the
/// fourth unknown. Where flat sources leave a column free, it is zero.
Pose fit_any_matrix(const Correspondences& pairs, std::span<const double> weights,
                    const MotionModel& model) {
  const PairSums sums = weighted_sums(pairs, weights, model.translates());
  Pose relaxed{.rotation = sums.target_source *
                           truncated_inverse(principal_axes(sums.source_source), 1e-12)};
  relaxed.translation = sums.target_mean - relaxed(sums.source_mean);
  return relaxed;
}

/// The usual failure is a relaxed matrix that shrinks the source onto a knot of outliers.
void describe_relaxation(Solution& solution, const Matrix3& relaxed, const Matrix3& spread) {
  const Matrix3 error = relaxed - solution.pose.rotation;
  const double moved = (error * spread).cwiseProduct(error).sum();
  const double distortion = moved > 0.0 ? std::sqrt(moved / spread.trace()) : 0.0;
  solution.figures.push_back(
      {.name = "distortion",
       .help = "How far projecting onto a rotation moved the weighted points, over their spread.",
       .value = distortion});
  if (distortion > 0.25) {
    solution.notes.emplace_back(
        "The relaxed fit is far from any rotation, so this pose is probably wrong. Try pruning.");
  }
}

Reweighted iterate_fractions(const Correspondences& pairs, const WeightedFit& fit,
                             const SolveOptions& options, const RunControl& control) {
  const FracGmParameters declared;
  bool has_first_guess = false;
  const WeightedFit from_guess = [&](std::span<const double> weights) {
    if (std::exchange(has_first_guess, true)) {
      return fit(weights);
    }
    return options.start ? *options.start : fit_weighted_pose(pairs, weights, options.model);
  };
  FractionalRule rule(pairs.size(), options.parameters.real(declared.convergence));
  return reweight(pairs, from_guess, rule, options.parameters.integer(declared.iterations),
                  control);
}

Solution solve_jointly(const Correspondences& pairs, const SolveOptions& options,
                       const RunControl& control) {
  const FracGmParameters declared;
  control.begin_stage("fractional programming");
  const Reweighted relaxed = iterate_fractions(
      pairs,
      [&](std::span<const double> weights) {
        return fit_any_matrix(pairs, weights, options.model);
      },
      options, control);

  control.begin_stage("projection");
  const PairSums sums = weighted_sums(pairs, relaxed.weights, options.model.translates());
  const bool is_plain = options.parameters.text(declared.projection) == "plain";
  Solution solution = solution_from(relaxed);
  solution.pose = {.rotation =
                       nearest_rotation(is_plain ? relaxed.pose.rotation : sums.target_source)};
  solution.pose.translation = sums.target_mean - solution.pose(sums.source_mean);
  describe_relaxation(solution, relaxed.pose.rotation, sums.source_source);
  return solution;
}

/// As TEASER is built: the rotation from differences, which no translation changes.
Solution solve_decoupled(const Correspondences& pairs, SolveOptions options,
                         const RunControl& control) {
  constexpr std::size_t most_differences = 50'000;
  const std::optional<Pose> start = options.start;
  control.begin_stage("rotation from differences");
  const Correspondences differences =
      rotation_measurements(pairs,
                            link_pairs(all_pairs(pairs.size()), most_differences, options.seed))
          .vectors;
  if (differences.empty()) {
    throw NoPoseError(
        "No two correspondences keep their distance to each other. Try a larger threshold.");
  }
  options.model.motion = Motion::rotation;
  if (start) {
    options.start = {.rotation = start->rotation};
  }
  const Solution turn = solve_jointly(differences, options, control.silent());

  control.begin_stage("translation");
  Correspondences turned = pairs;
  for (Vector3& point : turned.source) {
    point = turn.pose(point);
  }
  const WeightedFit shift = closed_form_fit(turned, {.motion = Motion::translation});
  const WeightedFit fit = [&](std::span<const double> weights) {
    return shift(weights) * turn.pose;
  };
  options.start =
      start ? Pose{turn.pose.rotation, start->translation} : fit(std::vector(pairs.size(), 1.0));
  Solution solution = solution_from(iterate_fractions(pairs, fit, options, control));
  solution.figures.push_back(turn.figures.back());
  solution.notes = turn.notes.empty() ? solution.notes : turn.notes;
  return solution;
}

Solution solve_fractional(const Correspondences& pairs, const SolveOptions& options,
                          const RunControl& control) {
  const bool decouples = options.model.translates() &&
                         options.parameters.text(FracGmParameters().structure) == "decoupled";
  return decouples ? solve_decoupled(pairs, options, control)
                   : solve_jointly(pairs, options, control);
}

Solution solve_fracgm(const Correspondences& pairs, const SolveOptions& options,
                      const RunControl& control) {
  const auto pruning = chosen<Pruning>(options.parameters, FracGmParameters().pruning);
  if (pruning == Pruning::none) {
    return solve_fractional(pairs, options, control);
  }
  const Pruned pruned = prune_pairs(pairs, pruning, {.model = options.model}, control);
  const auto spread_out = [&](std::span<const float> weights) {
    std::vector<float> all(pairs.size());
    for (std::size_t kept = 0; kept < weights.size(); ++kept) {
      all[pruned.kept[kept]] = weights[kept];
    }
    return all;
  };
  const Observer on_all_pairs = [&](Event event) {
    if (auto* weighed = std::get_if<WeightsEvent>(&event)) {
      weighed->weights = spread_out(weighed->weights);
    }
    control.report(event);
  };
  Solution solution =
      solve_fractional(pairs.subset(pruned.kept), options,
                       control.observed() ? control.with_observer(on_all_pairs) : control);
  solution.weights = spread_out(solution.weights);
  pruned.describe_in(solution);
  return solution;
}

}  // namespace

Solver fracgm_solver() {
  const FracGmParameters declared;
  return {.id = "fracgm",
          .title = "FracGM",
          .summary =
              "Minimises the Geman-McClure cost by fractional programming; very quick, with no "
              "proof.",
          .citation =
              "Chen et al., FracGM: A Fast Fractional Programming Technique for "
              "Geman-McClure Robust Estimator",
          .motions = {Motion::rigid, Motion::rotation},
          .takes_noise_bounds = true,
          .parameters = {declared.pruning, declared.iterations, declared.convergence,
                         declared.projection, declared.structure, declared.start},
          .solve = solve_fracgm};
}

}  // namespace certalign::solvers
