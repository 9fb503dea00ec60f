#include "engine/experiment/ranking.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "engine/base/text.hpp"
#include "engine/experiment/paper_figures.hpp"

namespace certalign::experiment {
namespace {

constexpr double z_95 = 1.96;

using Trials = std::vector<const Trial*>;

/// From 0 to 1. Empty for a trial without a true pose, among others that have one.
std::optional<double> score_of(const Trial& trial, bool by_truth) {
  if (by_truth) {
    return trial.is_right ? std::optional(*trial.is_right ? 1.0 : 0.0) : std::nullopt;
  }
  return trial.probability.value_or(trial.verdict == Verdict::clear ? 1.0 : 0.0);
}

template <typename Measured>
std::vector<double> values_in(const Trials& trials, Measured measured) {
  std::vector<double> values;
  for (const Trial* trial : trials) {
    if (const std::optional<double> value = std::invoke(measured, *trial)) {
      values.push_back(*value);
    }
  }
  return values;
}

Summary summary_of(std::size_t combination, const Trials& trials, bool by_truth) {
  Summary summary{.combination = combination, .trials = trials.size()};
  Trials solved;
  for (const Trial* trial : trials) {
    const bool is_clear = trial->verdict == Verdict::clear;
    summary.right += trial->is_right == true ? 1 : 0;
    summary.clear += is_clear ? 1 : 0;
    summary.wrong_and_clear += is_clear && trial->is_right == false ? 1 : 0;
    if (trial->error.empty()) {
      solved.push_back(trial);
    }
  }
  summary.failed = trials.size() - solved.size();
  const std::vector<double> scores =
      values_in(trials, [&](const Trial& trial) { return score_of(trial, by_truth); });
  summary.scored = scores.size();
  summary.success = share_estimate(scores);
  summary.proved = share_estimate(values_in(
      trials, [](const Trial& trial) { return trial.status == Status::optimal ? 1.0 : 0.0; }));
  summary.rotation_degrees = median_estimate(values_in(solved, &Trial::rotation_degrees));
  summary.translation = median_estimate(values_in(solved, &Trial::translation));
  summary.seconds = median_estimate(values_in(solved, &Trial::seconds));
  summary.pipeline_seconds = median_estimate(values_in(solved, &Trial::pipeline_seconds));
  return summary;
}

/// The lowest comes first. Time breaks no tie, so that a ranking repeats.
auto rank_key(const Summary& summary) {
  return std::tuple(
      summary.success ? -summary.success->value : 1.0, summary.failed, summary.wrong_and_clear,
      summary.rotation_degrees ? summary.rotation_degrees->value : 180.0, summary.combination);
}

/// The combinations that differ only in their problems, under the text of their settings.
std::map<std::string, std::vector<std::size_t>> choices_in(const Results& results) {
  std::map<std::string, std::vector<std::size_t>> choices;
  for (std::size_t at = 0; at < results.grid.listed; ++at) {
    choices[combination_text(results, at, false)].push_back(at);
  }
  return choices;
}

struct Contest {
  std::size_t wins = 0;
  std::size_t losses = 0;
  std::size_t problems = 0;
};

/// A problem counts once, however many variants of it the generator made.
Contest against_baseline(const Results& results, const std::vector<Trials>& trials,
                         const std::vector<std::size_t>& chosen) {
  const bool by_truth = results.experiment.has_truth();
  std::map<std::size_t, double> leads;
  for (const std::size_t combination : chosen) {
    std::map<std::size_t, std::optional<double>> usual;
    for (const Trial* trial : trials[results.grid.combinations[combination].baseline]) {
      usual[trial->problem] = score_of(*trial, by_truth);
    }
    for (const Trial* trial : trials[combination]) {
      if (const std::optional<double> other = usual[trial->problem]) {
        leads[trial->problem] += score_of(*trial, by_truth).value_or(0.0) - *other;
      }
    }
  }
  constexpr double least_lead = 0.05;  // Of probability.
  Contest contest{.problems = leads.size()};
  for (const auto& [problem, lead] : leads) {
    contest.wins += lead > least_lead ? 1 : 0;
    contest.losses += lead < -least_lead ? 1 : 0;
  }
  return contest;
}

std::string baseline_name(const Experiment& experiment) {
  const Settings usual{.threads = experiment.settings.threads};
  if (experiment.settings == usual) {
    return "the defaults";
  }
  return experiment.generator
             ? "the defaults of this experiment, with " + experiment.settings.solver
             : "the settings that you started from";
}

void choose_best(const Results& results, const std::vector<Trials>& trials, Ranking& ranking) {
  const auto choices = choices_in(results);
  std::optional<Summary> best;
  for (const auto& [text, combinations] : choices) {
    Trials pooled;
    for (const std::size_t combination : combinations) {
      std::ranges::copy(trials[combination], std::back_inserter(pooled));
    }
    const Summary summary =
        summary_of(combinations.front(), pooled, results.experiment.has_truth());
    if (summary.failed < summary.trials && (!best || rank_key(summary) < rank_key(*best))) {
      best = summary;
    }
  }
  if (!best) {
    return;
  }
  ranking.best = best->combination;
  const std::string text = combination_text(results, best->combination, false);
  const std::string baseline = baseline_name(results.experiment);
  // A paper's figure holds its baselines back on purpose, so it recommends nothing.
  if (text.empty() || figure_of(results.experiment) != nullptr) {
    return;
  }
  if (results.grid.combinations[best->combination].baseline == best->combination) {
    ranking.finding = "The best is " + text + ". Nothing did better than " + baseline + ".";
    return;
  }
  const Contest contest = against_baseline(results, trials, choices.at(text));
  ranking.p_value =
      std::min(1.0, static_cast<double>(choices.size()) * sign_test(contest.wins, contest.losses));
  ranking.is_significant = *ranking.p_value < 0.05;
  ranking.finding = "The best is " + text + ". It is " + (ranking.is_significant ? "" : "not ") +
                    "significantly better than " + baseline + ": better on " +
                    count_text(contest.wins) + " of " + counted(contest.problems, "problem") +
                    ", and worse on " + count_text(contest.losses) +
                    " (p = " + rounded_text(*ranking.p_value, 2) + ").";
}

std::vector<std::string> notes_on(const Results& results) {
  const Experiment& experiment = results.experiment;
  std::vector<std::string> notes = results.grid.notes;
  if (!experiment.has_truth()) {
    notes.emplace_back(
        "There are no true poses, so this ranks by the verdict's probability. A pose may be "
        "probable and wrong.");
  } else if (const auto without =
                 std::ranges::count(experiment.problems, false, &Problem::has_truth)) {
    notes.push_back("The ranking leaves out " + counted(without, "problem") +
                    " with no true pose.");
  }
  std::map<std::string, std::size_t> errors;
  for (const Trial& trial : results.trials) {
    if (!trial.error.empty() && trial.combination < results.grid.listed) {
      ++errors[trial.error];
    }
  }
  constexpr std::size_t most_named = 5;
  std::size_t named = 0;
  std::size_t others = 0;
  for (const auto& [error, count] : errors) {
    if (++named > most_named) {
      others += count;
    } else {
      notes.push_back(counted(count, "trial") + " failed. " + error);
    }
  }
  if (others > 0) {
    notes.push_back(counted(others, "other trial") + " failed too. Each one has its cause.");
  }
  return notes;
}

}  // namespace

std::optional<Estimate> share_estimate(std::span<const double> values) {
  if (values.empty()) {
    return std::nullopt;
  }
  const auto count = static_cast<double>(values.size());
  const double share = std::reduce(values.begin(), values.end()) / count;
  const double pull = z_95 * z_95 / count;
  const double centre = (share + 0.5 * pull) / (1.0 + pull);
  const double half =
      z_95 * std::sqrt((std::max(share * (1.0 - share), 0.0) + 0.25 * pull) / count) / (1.0 + pull);
  return Estimate{share, std::max(centre - half, 0.0), std::min(centre + half, 1.0)};
}

std::optional<Estimate> median_estimate(std::vector<double> values) {
  if (values.empty()) {
    return std::nullopt;
  }
  std::ranges::sort(values);
  const std::size_t last = values.size() - 1;
  const auto count = static_cast<double>(values.size());
  const auto outside =
      static_cast<std::size_t>(std::max(0.5 * (count - z_95 * std::sqrt(count) - 1.0), 0.0));
  return Estimate{std::midpoint(values[last / 2], values[(last + 1) / 2]), values[outside],
                  values[last - outside]};
}

double sign_test(std::size_t wins, std::size_t losses) {
  const auto tosses = static_cast<double>(wins + losses);
  double log_term = -tosses * std::log(2.0);
  double chance = 0.0;
  for (std::size_t lost = 0; lost <= losses; ++lost) {
    chance += std::exp(log_term);
    log_term += std::log((tosses - static_cast<double>(lost)) / static_cast<double>(lost + 1));
  }
  return std::min(chance, 1.0);
}

Ranking ranking_of(const Results& results) {
  std::vector<Trials> trials(results.grid.combinations.size());
  for (const Trial& trial : results.trials) {
    trials[trial.combination].push_back(&trial);
  }
  for (Trials& some : trials) {
    std::ranges::sort(some, {}, &Trial::problem);  // Sums then round alike on every run.
  }
  Ranking ranking{.notes = notes_on(results)};
  for (std::size_t at = 0; at < results.grid.listed; ++at) {
    if (!trials[at].empty()) {
      ranking.summaries.push_back(summary_of(at, trials[at], results.experiment.has_truth()));
    }
  }
  std::ranges::sort(ranking.summaries, {}, rank_key);
  choose_best(results, trials, ranking);
  return ranking;
}

std::string combination_text(const Results& results, std::size_t combination, bool with_generator) {
  const std::vector<std::string>& values = results.grid.combinations[combination].values;
  std::string text;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const Factor& factor = results.experiment.factors[at];
    if (with_generator || !results.experiment.changes_problems(factor)) {
      text += (text.empty() ? "" : " ") + factor.name + "=" + values[at];
    }
  }
  return text;
}

Settings adopted_settings(const Results& results, std::size_t combination) {
  Settings settings = results.grid.combinations[combination].settings;
  if (std::ranges::count(results.experiment.factors, "overrule", &Factor::name) == 0) {
    settings.overrule = results.experiment.settings.overrule;
  }
  return settings;
}

}  // namespace certalign::experiment
