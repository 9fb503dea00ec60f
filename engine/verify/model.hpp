#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/run/report.hpp"

namespace certalign::verify {

/// A member of `Evidence` that the model reads.
struct Measure {
  std::string_view name;  ///< In the model's table.
  double Evidence::* value;
  /// Words for the user, with `{}` where the value goes.
  std::string_view words;
  enum class Shown : std::uint8_t { percent, number } shown = Shown::percent;

  std::string text_for(const Evidence& evidence) const;
};

std::span<const Measure> measures();

// The fitted model: an intercept, and one monotone, piecewise-linear term for each measure. Its
// numbers are in model.tsv, which `./dev fit` writes.

/// The text of model.tsv, as it was when the engine was built.
std::string_view fitted_table();

/// That a hypothesis is right, against the case that none is.
double log_odds_of(const Evidence& evidence);

/// How much higher the log-odds would be with no free-space violations, or where those are unknown,
/// with no near misses.
double loss_to_conflicts(const Evidence& evidence);

/// Each measure's part of the log-odds. The intercept is shared among them by their ranges, so the
/// parts add up to the whole.
std::vector<DecidingMeasure> contributions_to(const Evidence& evidence);

/// The `lead` of a hypothesis with this score.
double lead_over(double score, double rival_score);

/// Gives each of these distinct hypotheses its lead and its probability, and puts the most probable
/// first. They share the probability with the case that none is right, by a softmax.
void rank(std::span<Candidate> hypotheses);

}  // namespace certalign::verify
