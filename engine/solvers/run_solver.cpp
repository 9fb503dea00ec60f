#include "engine/solvers/run_solver.hpp"

#include <algorithm>
#include <memory>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/geometry/cloud.hpp"
#include "engine/geometry/fitting/cost.hpp"
#include "engine/run/local_frame.hpp"
#include "engine/search/quick_pose.hpp"
#include "engine/solvers/solver_table.hpp"

namespace certalign::solvers {
namespace {

void check_pairs(const Correspondences& pairs, const Solver& solver, Motion motion) {
  if (pairs.source.size() != pairs.target.size()) {
    throw UsageError("The correspondences have " + counted(pairs.source.size(), "source point") +
                     " but " + counted(pairs.target.size(), "target point") + ".");
  }
  if (pairs.has_lines_or_planes() && !solver.takes_lines_and_planes) {
    throw UsageError("These correspondences include lines or planes, which the solver " +
                     solver.id + " cannot use. Use certified or dual.");
  }
  if (pairs.size() < minimum_pairs(motion)) {
    throw NoPoseError("Too few correspondences: the motion '" + std::string(name_of(motion)) +
                      "' needs at least " + counted(minimum_pairs(motion), "correspondence") +
                      ", and got " + count_text(pairs.size()) + ".");
  }
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    if (!pairs.source[pair].allFinite() || !pairs.target[pair].allFinite()) {
      throw UsageError("Correspondence " + std::to_string(pair) +
                       " has a coordinate that is not finite.");
    }
    if (pairs.primitive(pair) != Primitive::point &&
        !(std::abs(pairs.directions[pair].norm() - 1.0) < 1e-6)) {
      throw UsageError("The direction of correspondence " + std::to_string(pair) +
                       " is not of unit length.");
    }
  }
}

void check_noise_bounds(const Correspondences& pairs, double threshold) {
  if (!pairs.noise_bounds.empty() && pairs.noise_bounds.size() != pairs.size()) {
    throw UsageError("Give every correspondence a noise bound, or give none: there are " +
                     counted(pairs.size(), "correspondence") + " and " +
                     counted(pairs.noise_bounds.size(), "bound") + ".");
  }
  constexpr double widest_ratio = 1e6;
  for (std::size_t pair = 0; pair < pairs.noise_bounds.size(); ++pair) {
    const double ratio = pairs.noise_bounds[pair] / threshold;
    if (std::isnan(ratio) || ratio < 1.0 / widest_ratio || ratio > widest_ratio) {
      throw UsageError("Correspondence " + std::to_string(pair) +
                       " needs a positive noise bound within a million times the threshold, not " +
                       rounded_text(pairs.noise_bounds[pair]) + ".");
    }
  }
}

/// Beyond this, a double cannot tell an inlier from an outlier.
void check_resolution(const Correspondences& pairs, double threshold) {
  constexpr double finest_share = 1e-13;
  double largest = 0.0;
  for (std::size_t pair = 0; pair < pairs.size(); ++pair) {
    largest = std::max({largest, pairs.source[pair].lpNorm<Eigen::Infinity>(),
                        pairs.target[pair].lpNorm<Eigen::Infinity>()});
  }
  if (threshold < finest_share * largest || !std::isnormal(threshold * threshold)) {
    throw UsageError("A threshold of " + rounded_text(threshold) +
                     " cannot be resolved beside coordinates as large as " + rounded_text(largest) +
                     ".");
  }
}

/// Poses are costed in file coordinates, so that the last event matches the report to the bit.
Observer in_file_units(const Correspondences& pairs, double threshold, const LocalFrame& frame,
                       bool shows_bounds, const RunControl& control) {
  if (!control.observed()) {
    return {};
  }
  return [&pairs, threshold, &frame, shows_bounds, &control](const Event& local) {
    if (!shows_bounds && std::holds_alternative<BoundEvent>(local)) {
      return;
    }
    Event event = frame.to_file(local);
    if (auto* found = std::get_if<PoseEvent>(&event)) {
      found->cost = support_for(pairs, found->pose, threshold).cost;
    }
    control.report(event);
  };
}

/// The change of frame rounds, so a proof about the cost must close its gap again in file units.
void certificate_to_file(Solution& solution, const LocalFrame& frame, double cost,
                         double tolerance) {
  if (!solution.certificate) {
    return;
  }
  Certificate& certificate = *solution.certificate;
  if (!certificate.bounds_cost) {
    certificate.value = frame.cost_to_file(certificate.value);
    certificate.bound = frame.cost_to_file(certificate.bound);
    return;
  }
  const double bound = frame.bound_to_file(certificate.bound);
  certificate.value = cost;
  certificate.bound = std::min(bound, cost);
  solution.figures.insert(
      solution.figures.begin(),
      {.name = "gap",
       .help = "The most, in correspondences, by which any pose could beat this one.",
       .value = (cost - certificate.bound) / frame.cost_to_file(1.0)});
  if (solution.status == Status::optimal &&
      std::abs(cost - bound) > frame.cost_to_file(tolerance)) {
    solution.status = Status::unproven;
    solution.notes.emplace_back(
        "The coordinates are so large beside the threshold that rounding exceeds the tolerance. "
        "Remove far outliers, or raise the tolerance.");
  }
}

/// A proof about the cost at one threshold says nothing about the cost that is reported.
void admit_ignored_bounds(Solution& solution, const Solver& solver) {
  solution.notes.push_back(
      "The solver " + solver.id +
      " used the threshold in place of the correspondences' own noise bounds. Use "
      "certified, teaser or fracgm.");
  if (solution.certificate && solution.certificate->bounds_cost) {
    solution.certificate.reset();
    solution.status = Status::unproven;
  }
}

void note_limit(Solution& solution, Limit limit) {
  if (limit == Limit::none || solution.status == Status::optimal) {
    return;
  }
  solution.notes.emplace_back(
      limit == Limit::time
          ? "The time limit cut the solver short, so another run may give another result."
          : "The solver reached its limit of work. Give a time limit to let it run longer.");
}

/// In file coordinates.
SolveOptions options_for(const Solver& solver, const Correspondences& pairs, double threshold,
                         const Settings& settings, const std::optional<Pose>& first_pose,
                         const RunControl& control) {
  SolveOptions options{.model = settings.model(),
                       .tolerance = settings.tolerance,
                       .seed = settings.seed,
                       .threshold_was_given = settings.threshold.has_value(),
                       .parameters = settings.solver_parameters,
                       .first_pose = first_pose};
  if (solver.needs_scale_range && !options.model.scales().is_bounded()) {
    const Pose quick =
        first_pose ? *first_pose
                   : search::quick_pose(pairs, threshold, options.model, control).value_or(Pose());
    options.model.scale_range = search::suggest_scale_range(pairs, threshold, quick);
    if (options.model.scale_range.nearest(quick.scale) == quick.scale) {
      options.first_pose = quick;
    }
  }
  for (const Parameter& parameter : solver.parameters) {
    const std::string text = options.parameters.text(parameter);
    if (parameter.kind == ParameterKind::matrix && text != automatic_text) {
      options.start = pose_from_matrix(parameter.matrix_from(text), centroid(pairs.source));
    }
  }
  return options;
}

}  // namespace

Solution run_solver(const Correspondences& pairs, double threshold, const Settings& settings,
                    const RunControl& control, const std::optional<Pose>& first_pose) {
  check_settings(settings);
  common_parameter("threshold").check(exact_text(threshold));
  const Solver& solver = solver_named(settings.solver);
  check_pairs(pairs, solver, settings.motion);
  check_resolution(pairs, threshold);
  check_noise_bounds(pairs, threshold);

  const RunControl limited = control.with_budget(settings.time_limit);
  SolveOptions options;
  with_threads(settings.threads, [&] {
    options = options_for(solver, pairs, threshold, settings, first_pose, limited.silent());
  });
  const LocalFrame frame(pairs, threshold, options.model);
  for (std::optional<Pose>* pose : {&options.first_pose, &options.start}) {
    if (*pose) {
      *pose = frame.to_local(**pose);
    }
  }
  Correspondences local = frame.to_local(pairs);
  const bool ignores_bounds = !solver.takes_noise_bounds && !pairs.noise_bounds.empty();
  if (ignores_bounds) {
    local.noise_bounds.clear();
  }
  if (control.observed()) {
    control.report(ProblemEvent{.pairs = std::make_shared<const Correspondences>(pairs),
                                .threshold = threshold,
                                .model = options.model});
  }
  const RunControl local_control =
      limited.with_observer(in_file_units(pairs, threshold, frame, !ignores_bounds, control));
  Solution solution;
  with_threads(settings.threads, [&] { solution = solver.solve(local, options, local_control); });
  if (!solution.pose.is_finite()) {
    throw NoPoseError("The solver " + solver.id + " found no pose for these correspondences.");
  }

  if (ignores_bounds) {
    admit_ignored_bounds(solution, solver);
  }
  solution.pose = frame.to_file(solution.pose);
  const double cost = support_for(pairs, solution.pose, threshold).cost;
  certificate_to_file(solution, frame, cost, settings.tolerance);
  note_limit(solution, limited.limit_reached());
  if (solver.certificate_figure != nullptr && solution.certificate) {
    solution.figures.push_back(solver.certificate_figure(*solution.certificate));
  }
  control.report(PoseEvent{.pose = solution.pose, .cost = cost});
  return solution;
}

}  // namespace certalign::solvers
