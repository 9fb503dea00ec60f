#include "engine/experiment/output/chart.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/base/text.hpp"
#include "engine/io/text/words.hpp"

namespace certalign::experiment {
namespace {

std::string measure_name(Measure measure, const Experiment& experiment) {
  const std::array names{experiment.has_truth() ? "Success" : "Probability", "Rotation error",
                         "Translation error", "Solver's time", "Proofs"};
  return names.at(static_cast<std::size_t>(measure));
}

std::string measure_axis(Measure measure, const Experiment& experiment) {
  const std::array titles{experiment.has_truth() ? "poses that are right" : "mean probability",
                          "median, in degrees", "median, in the files' unit", "median, in ms",
                          "proved optimal"};
  return titles.at(static_cast<std::size_t>(measure));
}

std::optional<Estimate> estimate_in(const Summary& summary, Measure measure) {
  const std::array estimates{summary.success, summary.rotation_degrees, summary.translation,
                             summary.seconds, summary.proved};
  const std::optional<Estimate>& found = estimates.at(static_cast<std::size_t>(measure));
  return found && measure == Measure::seconds
             ? Estimate{1e3 * found->value, 1e3 * found->low, 1e3 * found->high}
             : found;
}

/// The factors with several values: those that change the problems, then settings, then the solver.
std::vector<std::size_t> plotted_factors(const Experiment& experiment) {
  std::vector<std::size_t> factors;
  for (std::size_t at = 0; at < experiment.factors.size(); ++at) {
    if (experiment.factors[at].values.size() > 1) {
      factors.push_back(at);
    }
  }
  std::ranges::stable_sort(factors, {}, [&](std::size_t at) {
    const Factor& factor = experiment.factors[at];
    return std::pair(factor.name == "solver", !experiment.changes_problems(factor));
  });
  return factors;
}

std::size_t place_among(const Factor& factor, const std::string& value) {
  return static_cast<std::size_t>(std::ranges::find(factor.values, value) - factor.values.begin());
}

/// Which combinations a plot shows, and where.
struct Selection {
  const Experiment& experiment;
  const ChartChoice& choice;
  const std::vector<std::string>& held;

  bool is_held(std::size_t factor) const {
    return choice.kind == ChartKind::time ? experiment.changes_problems(experiment.factors[factor])
                                          : factor != choice.across && factor != choice.along;
  }

  bool shows(const std::vector<std::string>& values) const {
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (is_held(at) && values[at] != held[at]) {
        return false;
      }
    }
    return true;
  }

  std::size_t place(std::optional<std::size_t> factor,
                    const std::vector<std::string>& values) const {
    return factor ? place_among(experiment.factors[*factor], values[*factor]) : 0;
  }

  std::string note() const {
    std::string text;
    for (std::size_t at = 0; at < held.size(); ++at) {
      if (is_held(at)) {
        text += (text.empty() ? "at " : ", ") + experiment.factors[at].name + " " + held[at];
      }
    }
    return choice.kind == ChartKind::heat_map
               ? text
               : text + (text.empty() ? "" : ", ") + "with 95% confidence intervals";
  }
};

void add_published(const Selection& selection, Chart& chart) {
  const PaperFigure* figure = figure_of(selection.experiment);
  if (figure == nullptr || figure->measure != selection.choice.measure ||
      chart.kind != ChartKind::curves) {
    return;
  }
  for (const auto& [values, value] : figure->published) {
    const std::size_t curve = selection.place(selection.choice.along, values);
    const std::size_t x = selection.place(selection.choice.across, values);
    if (selection.shows(values) && curve < chart.curves.size() && x < chart.x_labels.size()) {
      chart.curves[curve].published.push_back({static_cast<double>(x), {value, value, value}});
    }
  }
}

}  // namespace

std::vector<ChartChoice> chart_choices(const Experiment& experiment) {
  std::vector measures{Measure::success, Measure::rotation, Measure::translation, Measure::seconds,
                       Measure::proved};
  if (!experiment.has_truth()) {
    measures.erase(measures.begin() + 1, measures.begin() + 3);
  } else if (const PaperFigure* figure = figure_of(experiment)) {
    std::ranges::stable_partition(measures, [&](Measure one) { return one == figure->measure; });
  }
  const std::vector<std::size_t> factors = plotted_factors(experiment);
  const auto name = [&](std::size_t factor) { return experiment.factors[factor].name; };
  const std::string success = measure_name(Measure::success, experiment);
  std::vector<ChartChoice> choices;
  for (const std::size_t across : factors) {
    std::vector<std::size_t> others = factors;
    std::erase(others, across);
    for (const Measure measure : measures) {
      choices.push_back({measure_name(measure, experiment) + " against " + name(across),
                         ChartKind::curves, measure, across,
                         others.empty() ? std::nullopt : std::optional(others.back())});
    }
  }
  for (auto across = factors.begin(); across != factors.end(); ++across) {
    for (auto along = across + 1; along != factors.end(); ++along) {
      choices.push_back({success + " over " + name(*across) + " and " + name(*along),
                         ChartKind::heat_map, Measure::success, *across, *along});
    }
  }
  choices.push_back({success + " against time", ChartKind::time, Measure::success, std::nullopt,
                     factors.empty() ? std::nullopt : std::optional(factors.back())});
  return choices;
}

Chart chart_of(const Results& results, const Ranking& ranking, const ChartChoice& choice,
               std::size_t held) {
  const Experiment& experiment = results.experiment;
  const Selection selection{experiment, choice, results.grid.combinations[held].values};
  Chart chart{
      .kind = choice.kind,
      .title = choice.title,
      .note = selection.note(),
      .y_title = choice.kind == ChartKind::heat_map ? experiment.factors[*choice.along].name
                                                    : measure_axis(choice.measure, experiment),
      .shows_shares = choice.measure == Measure::success || choice.measure == Measure::proved};
  if (choice.across) {
    chart.x_title = experiment.factors[*choice.across].name;
    chart.x_labels = experiment.factors[*choice.across].values;
  } else {
    chart.x_title = experiment.generator ? "the solver's median time, in ms"
                                         : "median time of the whole run, in ms";
  }
  for (const std::string& name :
       choice.along ? experiment.factors[*choice.along].values : std::vector<std::string>(1)) {
    chart.curves.push_back({name});
  }
  for (const Summary& summary : ranking.summaries) {
    const std::vector<std::string>& values = results.grid.combinations[summary.combination].values;
    const std::optional<Estimate> estimate = estimate_in(summary, choice.measure);
    if (!estimate || !selection.shows(values) || (!choice.across && !summary.seconds)) {
      continue;
    }
    auto x = static_cast<double>(selection.place(choice.across, values));
    if (!choice.across) {
      x = 1e3 *
          (summary.seconds->value + (experiment.generator ? 0.0 : summary.pipeline_seconds->value));
    }
    chart.curves[selection.place(choice.along, values)].points.push_back(
        {x, *estimate, summary.combination});
  }
  for (Curve& curve : chart.curves) {
    std::ranges::sort(curve.points, {}, &ChartPoint::x);
  }
  add_published(selection, chart);
  return chart;
}

}  // namespace certalign::experiment
