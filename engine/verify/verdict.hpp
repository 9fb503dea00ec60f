#pragma once

#include <span>
#include <string>

#include "engine/run/report.hpp"

namespace certalign::verify {

/// A pose is `clear` from this probability up, and `none` below the next.
inline constexpr double clear_probability = 0.9;
inline constexpr double ambiguous_probability = 0.2;

/// The most that a pose gets where the model does not apply: see `assessed`.
inline constexpr double doubtful_probability = 0.5;

constexpr Verdict verdict_at(double probability) {
  if (probability >= clear_probability) {
    return Verdict::clear;
  }
  return probability >= ambiguous_probability ? Verdict::ambiguous : Verdict::none;
}

/// What is known besides the clouds.
struct Circumstances {
  bool search_is_complete = true;
  /// Picked or surveyed correspondences single out this pose, and fix all its motions.
  bool is_picked = false;
};

/// The verdict on one of some ranked hypotheses, for every caller. It follows from the model's
/// probability, with two hard rules. A pose is at most doubtful if it is degenerate, or if the
/// search for rivals was cut short. Scans that fit well in a whole family of poses are `ambiguous`.
Assessment assessed(const Candidate& chosen, std::span<const Candidate> ranked,
                    const Circumstances& circumstances = {});

/// The assessment with its probability, if it has one, and its verdict lowered to `at_best`.
Assessment limited_to(Verdict at_best, Assessment assessment, std::string reason,
                      std::string advice);

/// "97%". It never rounds to certainty, or up into the range of a better verdict.
std::string probability_text(double probability);

}  // namespace certalign::verify
