#include "engine/experiment/sweep.hpp"

#include <cmath>
#include <utility>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"
#include "engine/experiment/runner.hpp"
#include "engine/geometry/fitting/pair_geometry.hpp"

namespace certalign::experiment {
namespace {

constexpr int most_sweep_steps = 1000;

void check_range(const SweepRange& range) {
  if (!std::isfinite(range.from + range.to) || range.from <= 0.0 || range.to <= range.from) {
    throw UsageError("A sweep goes from a value above 0 to a larger one.");
  }
  if (range.steps < 2 || range.steps > most_sweep_steps) {
    throw UsageError("A sweep takes from 2 to " + std::to_string(most_sweep_steps) + " steps.");
  }
}

double value_at(const SweepRange& range, int step) {
  const double share = static_cast<double>(step) / (range.steps - 1);
  return step + 1 == range.steps ? range.to : range.from * std::pow(range.to / range.from, share);
}

double distance_of(const Report& report, const Report& earlier) {
  return distance_between(report.final_pose, earlier.final_pose, *report.pairs,
                          report.support.inliers);
}

/// The longest run of clear steps that stay within half a threshold of its first. Measuring from
/// the first keeps a slow creep from passing as stable.
std::optional<StableRange> stable_range_of(const std::vector<SweepStep>& steps) {
  std::optional<StableRange> longest;
  for (std::size_t first = 0; first < steps.size(); ++first) {
    const Report& anchor = steps[first].report;
    std::size_t end = first;
    while (end < steps.size() && steps[end].report.assessment.verdict == Verdict::clear &&
           distance_of(steps[end].report, anchor) <= 0.5 * anchor.threshold) {
      ++end;
    }
    if (end > first + 1 && (!longest || end - 1 - first > longest->last - longest->first)) {
      longest = {.first = first, .last = end - 1, .suggested = (first + end - 1) / 2};
    }
  }
  return longest;
}

void add_step(Sweep& sweep, SweepStep step) {
  if (!sweep.steps.empty()) {
    const Report& before = sweep.steps.back().report;
    step.drift = distance_of(step.report, before);
    step.drift_degrees =
        to_degrees(angle_between(step.report.final_pose.rotation, before.final_pose.rotation));
  }
  sweep.steps.push_back(std::move(step));
  sweep.stable = stable_range_of(sweep.steps);
}

Sweep sweep_over(const std::string& setting, const SweepRange& range, const Problem& problem,
                 const Settings& settings, const RunControl& control,
                 const std::function<void(const Sweep&)>& on_step) {
  check_range(range);
  Factor factor{setting};
  for (int index = 0; index < range.steps; ++index) {
    factor.values.push_back(exact_text(value_at(range, index)));
  }
  factor.values.erase(std::ranges::unique(factor.values).begin(), factor.values.end());
  control.begin_stage("sweep");
  Sweep sweep;
  std::exception_ptr no_pose;
  const auto take = [&](Outcome outcome) {
    try {
      if (outcome.failure) {
        std::rethrow_exception(outcome.failure);
      }
    } catch (const NoPoseError&) {
      // Some solvers find nothing at a tight value, and may yet at a wider one.
      no_pose = outcome.failure;
      return;
    }
    add_step(sweep,
             {*parse_number(factor.values[outcome.trial.combination]), std::move(*outcome.report)});
    if (on_step) {
      on_step(sweep);
    }
  };
  run_in_order({.problems = {problem}, .settings = settings, .factors = {factor}}, control, take);
  if (sweep.steps.empty()) {
    control.throw_if_cancelled();
    std::rethrow_exception(no_pose);
  }
  return sweep;
}

}  // namespace

SweepRange sweep_range_about(double threshold) {
  return {.from = threshold / 4.0, .to = threshold * 4.0};
}

SweepRange voxel_range_about(double voxel) { return {.from = voxel / 2.0, .to = voxel * 2.0}; }

Sweep sweep_thresholds(const std::shared_ptr<const Correspondences>& pairs,
                       const Settings& settings, const SweepRange& range, const RunControl& control,
                       const std::function<void(const Sweep&)>& on_step) {
  return sweep_over("threshold", range, {.pairs = {.content = pairs}}, settings, control, on_step);
}

Sweep sweep_voxels(const std::shared_ptr<const Cloud>& source,
                   const std::shared_ptr<const Cloud>& target, const Settings& settings,
                   const SweepRange& range, const RunControl& control,
                   const std::function<void(const Sweep&)>& on_step) {
  return sweep_over("voxel", range, {.source = {.content = source}, .target = {.content = target}},
                    settings, control, on_step);
}

}  // namespace certalign::experiment
