#include "engine/solvers/robust/sampling.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "engine/base/errors.hpp"
#include "engine/base/text.hpp"

namespace certalign::solvers {
namespace {

constexpr double work_per_draw = 70.0;
constexpr double work_per_accepted_draw = 1500.0;

/// The mean at which a Poisson count reaches `count` with this confidence.
double poisson_mean_for(int count, double confidence) {
  for (double mean = 0.1;; mean *= 1.01) {
    double term = std::exp(-mean);
    double short_of_count = 0.0;
    for (int below = 1; below <= count; ++below) {
      short_of_count += term;
      term *= mean / below;
    }
    if (short_of_count <= 1.0 - confidence) {
      return mean;
    }
  }
}

}  // namespace

Parameter confidence_parameter(double by_default) {
  return {.name = "confidence",
          .title = "Confidence",
          .help =
              "Sampling ends when a pose as well supported as the best would have been found "
              "with this probability.",
          .default_text = exact_text(by_default),
          .minimum = 0.5,
          .maximum = 0.999999};
}

Parameter samples_parameter(int by_default) {
  return {.name = "samples",
          .title = "Most samples",
          .help = "How many samples the solver may draw.",
          .kind = ParameterKind::integer,
          .default_text = std::to_string(by_default),
          .minimum = 1.0,
          .maximum = 2e9};
}

Sampler::Sampler(std::size_t pair_count, const SamplingPlan& plan, const RunControl& control)
    : pair_count_(pair_count),
      plan_(plan),
      control_(control),
      random_(plan.seed),
      sample_(plan.sample_size),
      accepted_events_(control, 32),
      rejected_events_(control, 32) {
  set_best_inliers(0);
}

bool Sampler::draw() {
  if (static_cast<double>(drawn_) >= std::min(needed_, plan_.most_samples)) {
    return false;
  }
  if (++work_ > 4096) {
    work_ = 0;
    if (control_.should_stop()) {
      return false;
    }
  }
  ++drawn_;
  for (auto next = sample_.begin(); next != sample_.end();) {
    *next = static_cast<PairIndex>(random_.index(pair_count_));
    next += std::find(sample_.begin(), next, *next) == next ? 1 : 0;
  }
  return true;
}

void Sampler::report_sample(bool accepted) {
  control_.spend(accepted ? work_per_accepted_draw : work_per_draw);
  work_ += accepted ? 256 + pair_count_ / 16 : 0;
  if ((accepted ? accepted_events_ : rejected_events_).due()) {
    control_.report(SampleEvent{.pairs = sample_, .accepted = accepted, .drawn = drawn_});
  }
}

void Sampler::set_best_inliers(std::size_t inliers) {
  needed_ = poisson_mean_for(plan_.clean_samples, plan_.confidence);
  for (std::size_t taken = 0; taken < plan_.sample_size; ++taken) {
    needed_ *= static_cast<double>(pair_count_ - taken) /
               static_cast<double>(std::max(inliers, plan_.sample_size) - taken);
  }
}

void Sampler::describe_in(Solution& solution) const {
  solution.figures.push_back({.name = "samples",
                              .help = "How many samples the solver drew.",
                              .value = static_cast<double>(drawn_)});
  if (static_cast<double>(drawn_) < needed_) {
    solution.notes.push_back("Sampling ended after " + counted(drawn_, "sample") +
                             ", too few for so small a share of inliers: a better pose may have "
                             "been missed.");
  }
}

void Sampler::fail_without_pose() const {
  control_.throw_if_cancelled();
  throw NoPoseError(
      "None of " + counted(drawn_, "sample") + " gave a pose that the correspondences support. " +
      (control_.should_stop() ? "Try a longer time limit."
                              : "Try a larger threshold, or better correspondences."));
}

}  // namespace certalign::solvers
