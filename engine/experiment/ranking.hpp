#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/experiment/runner.hpp"

namespace certalign::experiment {

/// A value with its 95% confidence interval.
struct Estimate {
  double value = 0.0;
  double low = 0.0;
  double high = 0.0;
};

/// The mean of values from 0 to 1, with Wilson's interval. Empty for no values, as is the next.
std::optional<Estimate> share_estimate(std::span<const double> values);
/// With the interval between two order statistics.
std::optional<Estimate> median_estimate(std::vector<double> values);

/// The chance of at least so many wins in so many tosses of a fair coin.
double sign_test(std::size_t wins, std::size_t losses);

/// One combination over all the problems.
struct Summary {
  std::size_t combination = 0;
  std::size_t trials = 0;
  std::size_t failed = 0;  ///< They gave no pose, and the medians leave them out.
  std::size_t scored = 0;  ///< With true poses, the trials that have one.
  std::size_t right = 0;
  std::size_t clear = 0;
  std::size_t wrong_and_clear = 0;
  /// The share that is right, or without true poses the mean probability.
  std::optional<Estimate> success;
  std::optional<Estimate> proved;
  std::optional<Estimate> rotation_degrees;
  std::optional<Estimate> translation;
  std::optional<Estimate> seconds;
  std::optional<Estimate> pipeline_seconds;
};

struct Ranking {
  std::vector<Summary> summaries;  ///< Of the listed combinations that have trials, best first.
  /// A combination with the best settings, taken over all the problems. Empty before any pose.
  std::optional<std::size_t> best;
  /// That the best would beat the baseline so by chance, allowing for the number of choices.
  std::optional<double> p_value;
  bool is_significant = false;
  std::string finding;  ///< Those three, in words.
  std::vector<std::string> notes;
};

Ranking ranking_of(const Results& results);

struct RankedResults {
  Results results;
  Ranking ranking = ranking_of(results);
};

/// "solver=teaser threshold=0.1".
std::string combination_text(const Results& results, std::size_t combination,
                             bool with_generator = true);

/// The combination's settings for use outside the experiment.
Settings adopted_settings(const Results& results, std::size_t combination);

}  // namespace certalign::experiment
