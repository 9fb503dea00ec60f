#include "engine/verify/verdict.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/verify/model.hpp"

namespace certalign::verify {
namespace {

/// Such poses are right about as often as the model says, but they are never `clear`.
constexpr double most_if_degenerate = 0.89;

double chance_of(const Candidate& hypothesis) { return hypothesis.probability.value_or(0.0); }

/// The correspondences answer for the measures that tell a pose from its rivals.
Evidence with_picks(Evidence evidence) {
  evidence.lead = evidence.constraint_strength = evidence.detail_constraint =
      std::numeric_limits<double>::infinity();
  return evidence;
}

/// The three that pull hardest towards the verdict.
std::vector<DecidingMeasure> deciding_measures(const Evidence& evidence, bool is_clear) {
  std::vector<DecidingMeasure> parts = contributions_to(evidence);
  const double sign = is_clear ? 1.0 : -1.0;
  std::ranges::stable_sort(parts, std::greater(),
                           [sign](const DecidingMeasure& part) { return sign * part.log_odds; });
  std::vector<DecidingMeasure> chosen;
  for (DecidingMeasure& part : parts) {
    if (chosen.size() < 3 && std::ranges::count(chosen, part.text, &DecidingMeasure::text) == 0) {
      chosen.push_back(std::move(part));
    }
  }
  return chosen;
}

struct Words {
  std::string reason;
  std::string advice;
};

Words words_for_clear(const Candidate* rival) {
  return {"The scans coincide where they overlap, and " +
              (rival != nullptr ? "the best other pose has a probability of " +
                                      probability_text(chance_of(*rival)) + "."
                                : "no other pose fits at all."),
          "Use this pose."};
}

Words words_for_doubt(const Candidate& chosen, const Candidate* rival, bool can_slide,
                      Verdict verdict) {
  const double own = chance_of(chosen);
  const double other = rival != nullptr ? chance_of(*rival) : 0.0;
  if (other >= ambiguous_probability && other > 3.0 * own && !can_slide) {
    return {"The scans fit a different pose better than this one.",
            "Look at the best candidate, and adopt it if it is right."};
  }
  if (can_slide) {
    return {
        "The scans share too little shape to hold this pose: they could slide along each "
        "other.",
        "Pick a few correspondences by hand, or scan more of what stands across that "
        "direction."};
  }
  if (verdict == Verdict::none) {
    return {"The scans fit this pose no better than unrelated scans fit by chance.",
            "Check that they overlap and share a unit, or pick a few correspondences by hand."};
  }
  if (other > 0.1 * (1.0 - own)) {
    return {"The scans also fit a different pose, which has a probability of " +
                probability_text(other) + ".",
            "Compare the candidates, and adopt the right one."};
  }
  return {chosen.evidence.agreement < 0.7 || chosen.evidence.detail_violations > 0.1
              ? "The scans coincide in part, but contradict each other in many places."
              : "The scans agree, but share too little to rule out chance.",
          "Look at where they coincide. Cropping both to their common part may settle it."};
}

}  // namespace

Assessment assessed(const Candidate& chosen, std::span<const Candidate> ranked,
                    const Circumstances& circumstances) {
  const Evidence& evidence = chosen.evidence;
  const auto other = std::ranges::find_if(
      ranked, [&](const Candidate& one) { return !(one.pose == chosen.pose); });
  const Candidate* rival = other == ranked.end() ? nullptr : &*other;
  double probability = chance_of(chosen);
  double any_is_right = 0.0;
  for (const Candidate& hypothesis : ranked) {
    any_is_right += chance_of(hypothesis);
  }

  // As good as the best: the scans cannot tell it from its rivals.
  const bool ties = evidence.lead > 0.8 && evidence.agreement > 0.5;
  const bool can_slide = evidence.is_degenerate && ties && evidence.coinciding > 0.3;
  if (can_slide || (ties && any_is_right >= clear_probability)) {
    probability = std::max(probability, ambiguous_probability);
  }
  if (evidence.is_degenerate) {
    probability = std::min(probability, most_if_degenerate);
  }
  const bool picks_decide = circumstances.is_picked && ties && probability < clear_probability;
  if (picks_decide) {
    probability = std::max(probability, 1.0 / (1.0 + std::exp(-log_odds_of(with_picks(evidence)))));
  }

  const Verdict verdict = verdict_at(probability);
  Words words =
      verdict == Verdict::clear
          ? words_for_clear(rival)
          : words_for_doubt(chosen, rival,
                            evidence.is_degenerate && ties && verdict != Verdict::none, verdict);
  if (picks_decide && verdict == Verdict::clear) {
    words.reason = "The correspondences single out this pose, and the scans agree with it.";
  }
  Assessment assessment{
      .verdict = verdict,
      .reason = std::move(words.reason),
      .advice = std::move(words.advice),
      .probability = probability,
      .deciding_measures = deciding_measures(evidence, verdict == Verdict::clear)};
  if (rival != nullptr) {
    assessment.rival = {.pose = rival->pose, .score = rival->evidence.score};
    assessment.rival_ratio = rival->evidence.score / std::max(evidence.score, 0.5);
  }
  if (verdict == Verdict::clear && !circumstances.search_is_complete) {
    return limited_to(Verdict::ambiguous, std::move(assessment),
                      "The run ended before other poses could be ruled out.",
                      "Let it run to its end, or allow it more time.");
  }
  return assessment;
}

Assessment limited_to(Verdict at_best, Assessment assessment, std::string reason,
                      std::string advice) {
  assessment.verdict = std::max(assessment.verdict, at_best);
  assessment.reason = std::move(reason);
  assessment.advice = std::move(advice);
  assessment.deciding_measures.clear();
  if (assessment.probability && at_best != Verdict::clear) {
    assessment.probability =
        std::min(*assessment.probability, at_best == Verdict::none ? 0.01 : doubtful_probability);
  }
  return assessment;
}

std::string probability_text(double probability) {
  if (probability < 0.01 || probability > 0.99) {
    return probability < 0.01 ? "under 1%" : "over 99%";
  }
  return std::to_string(static_cast<int>(100.0 * probability + 1e-9)) + "%";
}

}  // namespace certalign::verify
